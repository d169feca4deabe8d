using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>The write step by which an update neither loses the value under a former name nor lets it come back.</summary>
internal static class FormerElements
{
    public static TargetedIntent Apply(TargetedIntent write, EntityStore store)
    {
        if (!store.Entity.Rewriter.HasFormerNames)
        {
            return write;
        }

        var entity = store.Entity.Document;
        if (write.Target.Sort?.Names.FirstOrDefault(name => RenamedPath.Of(entity, name).HasFormerName) is { } key)
        {
            throw new NotSupportedException(
                $"A write cannot choose its document by the order of '{key}', which may be stored under a [FormerName]. "
                + "Find the document with that sort, and write it by its id.");
        }

        if (write is not UpdateIntent intent)
        {
            return write;
        }

        var seeds = intent.IsUpsert ? SeedsOf(store.AsSent(intent.Target).Filter, entity) : [];
        return intent with
        {
            Update = intent.Update switch
            {
                BsonArray { Count: > 0 } stages => Moving(stages, seeds, entity),
                BsonDocument operators when operators.Values.All(fields => fields.IsBsonDocument) => Changing(operators, seeds, entity),
                var malformed => malformed,
            },
        };
    }

    private static BsonValue Changing(BsonDocument operators, BsonDocument seeds, DocumentModel entity)
    {
        var changes = ChangesIn(operators).ToList();
        if (changes.Find(change => ComparesWholeItems(change, entity)) is { } comparing)
        {
            throw new NotSupportedException(
                $"{comparing.Operator} compares whole items, and those of '{comparing.Path}' have several stored forms, as they hold a "
                + "member with [FormerName]. Use $pull or $push with a condition on their members.");
        }

        if (changes.Find(change => NeedsStoredValue(change, entity)) is { } dependent)
        {
            var stages = UpdateStages.Of(changes, entity) ?? throw new NotSupportedException(
                $"{dependent.Operator} on '{dependent.Path}' needs the value that a document may still have under a [FormerName], and this "
                + "update cannot move it first. Write the update as a pipeline, or load the entity and Save it.");
            return Moving(stages, seeds, entity);
        }

        var update = operators.DeepClone().AsBsonDocument;
        foreach (var change in changes.Where(change => change.Operator is not ("$setOnInsert" or "$rename")))
        {
            foreach (var former in RenamedPath.Of(entity, change.Path).FormerPaths())
            {
                Add(update, Removes(change) ? change with { Path = former } : new("$unset", former, ""));
            }
        }

        foreach (var seed in seeds)
        {
            Add(update, new("$setOnInsert", seed.Name, seed.Value));
        }

        return update;
    }

    private static IEnumerable<FieldChange> ChangesIn(BsonDocument operators) =>
        operators.SelectMany(one => one.Value.AsBsonDocument, (one, field) => new FieldChange(one.Name, field.Name, field.Value));

    // These do nothing to an element that is missing, so they can go to each of its names.
    private static bool Removes(FieldChange change) => change.Operator is "$unset" or "$pull" or "$pullAll" or "$pop";

    private static bool ComparesWholeItems(FieldChange change, DocumentModel entity) => change.Operator is "$addToSet" or "$pullAll"
        && PathResolver.Resolve(FieldPath.Root(entity), change.Path, PathNames.Stored).Field is { } list && FormerNames.AreIn(list.Codec);

    private static bool NeedsStoredValue(FieldChange change, DocumentModel entity)
    {
        var path = RenamedPath.Of(entity, change.Path);
        if (change is { Operator: "$rename", Value: BsonString target })
        {
            return path.HasFormerName || IsInsideRenamed(RenamedPath.Of(entity, target.Value));
        }

        return path.HasFormerName && change.Operator switch
        {
            "$setOnInsert" => false,
            "$set" or "$currentDate" => IsInsideRenamed(path),
            _ => !Removes(change) || path.Steps[path.FirstRenamed..].Any(step => step.StartsWith('$')),
        };
    }

    private static bool IsInsideRenamed(RenamedPath path) => path.HasFormerName && path.FirstRenamed < path.Steps.Length - 1;

    // The server refuses two changes to one element, and the caller's own comes first.
    private static void Add(BsonDocument update, FieldChange change)
    {
        if (!ChangesIn(update).Any(other => FieldSets.Overlap(other.Path, change.Path)))
        {
            update[change.Operator] = (update.GetValue(change.Operator, null) as BsonDocument ?? []).Add(change.Path, change.Value);
        }
    }

    // A matched document has each seed's value already, so only a new one takes it.
    private static BsonArray Moving(BsonArray stages, BsonDocument seeds, DocumentModel entity)
    {
        var seeding = seeds.Select(seed => new BsonDocument(
            "$set", new BsonDocument(seed.Name, Pipelines.Call("$ifNull", "$" + seed.Name, Pipelines.Literal(seed.Value)))));
        BsonArray seeded = [.. seeding, .. stages];
        return CurrentNames.StageBefore(seeded, entity) is { } move ? [move, .. seeded] : seeded;
    }

    /// <summary>The equalities on renamed members, which the server would have copied into a new document.</summary>
    private static BsonDocument SeedsOf(BsonDocument filter, DocumentModel entity)
    {
        var seeds = new BsonDocument();
        foreach (var condition in FormerNameRule.ConditionsIn(filter))
        {
            var (name, test) = (condition.GetElement(0).Name, HexIdRule.InWrittenForm(condition, _ => true)[0]);
            var value = Pipelines.OperatorOf(test) switch
            {
                { Name: "$eq", Value: var equal } => equal,
                { Name: "$in", Value: BsonArray and [{ IsBsonRegularExpression: false } only] } => only,
                _ => test.IsBsonRegularExpression || BsonFilter.OperatorsOf(test) is not null ? null : test,
            };
            if (value is not null && RenamedPath.Of(entity, name).HasFormerName)
            {
                seeds[name] = value;
            }
        }

        return seeds;
    }
}
