using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// The write step that gives an upsert's new document the values of its filter's equalities. The server copies only plain ones, and
/// <c>MatchAsLoaded()</c> makes lists and alternatives of some.
/// </summary>
internal static class UpsertSeeds
{
    public static TargetedIntent Apply(TargetedIntent write, EntityStore store)
    {
        if (write is not UpdateIntent { IsUpsert: true } upsert || !store.Entity.Document.Mapping.MatchesAsLoaded)
        {
            return write;
        }

        var conditions = BsonFilter.Conjuncts(store.Rewrite(upsert.Target).And(store.Restriction).Filter);
        foreach (var seed in conditions.Select(condition => EqualityOf(condition, store.Entity)).OfType<BsonElement>())
        {
            // A router takes the shard from a plain equality alone.
            upsert = store.Entity.ShardKey.Contains(seed.Name.Split('.')[0])
                ? upsert with { Target = upsert.Target.And(new(seed.Name, BsonFilter.EqualTo(seed.Value))) }
                : upsert with { Update = Seeded(upsert.Update, seed) };
        }

        return upsert;
    }

    /// <summary>The equality that the rules turn into this condition. They put its value first, and are run again to confirm it.</summary>
    private static BsonElement? EqualityOf(BsonElement condition, EntityModel entity)
    {
        // A member with a former name is first tested for being there.
        var first = TestsIn(condition).FirstOrDefault(test => Pipelines.OperatorOf(test.Value).Name != "$exists", condition);
        var value = BsonFilter.OperatorsOf(first.Value)?.GetElement(0) switch
        {
            null => condition.Name == "$or" ? first.Value : null,
            { Name: "$in", Value: BsonArray and [var written, ..] } when HexIdRule.SoleIdIn(condition.Value) is null => written,
            { Name: "$gte", Value: BsonDouble lowest } => (double)(float)lowest.Value,
            _ => null,
        };
        var field = PathResolver.Resolve(FieldPath.Root(entity.Document), first.Name, PathNames.Stored).Field;
        if (value is null or BsonRegularExpression || field is not { CrossesArray: false })
        {
            return null;
        }

        BsonValue[] tests = [BsonFilter.EqualTo(value), new BsonDocument("$in", new BsonArray { value })];
        var rewritten = tests.Select(test => entity.Rewriter.Filter(new(first.Name, test), FilterOrigin.Generated));
        return rewritten.SelectMany(BsonFilter.Conjuncts).Contains(condition) ? new(first.Name, value) : null;
    }

    private static IEnumerable<BsonElement> TestsIn(BsonElement condition) => condition is { Name: "$or" or "$and", Value: BsonArray parts }
        ? parts.OfType<BsonDocument>().SelectMany(part => part).SelectMany(TestsIn)
        : [condition];

    private static BsonValue Seeded(BsonValue update, BsonElement seed)
    {
        // A matched document loads with the seed's value already.
        if (update is BsonArray stages)
        {
            var keptOrSeed = Pipelines.Call("$ifNull", "$" + seed.Name, Pipelines.Literal(seed.Value));
            var seeding = new BsonDocument("$set", new BsonDocument(seed.Name, keptOrSeed));
            return stages.Count == 0 ? stages : new BsonArray(stages.Prepend(seeding));
        }

        var operators = update.AsBsonDocument;
        var changes = operators.Where(one =>
            one.Value is BsonDocument fields && fields.Names.Any(name => FieldSets.Overlap(name, seed.Name)));
        return changes.FirstOrDefault().Name switch
        {
            null => new BsonDocument(operators).Set(
                "$setOnInsert", new BsonDocument(operators.GetValue("$setOnInsert", null) as BsonDocument ?? []).Add(seed)),
            "$set" or "$setOnInsert" or "$unset" or "$currentDate" => operators,

            // The server refuses two changes to one element, and these start from nothing where they would start from the seed.
            _ when seed.Value.IsNumeric && seed.Value.ToDouble() == 0 && operators.Contains("$inc") => operators,
            var change => throw new NotSupportedException(
                $"An upsert cannot take '{seed.Name}' from its filter and also change it with {change}, as the filter matches several "
                + "stored forms of it. Write the update as a pipeline, or pass the filter as JSON."),
        };
    }
}
