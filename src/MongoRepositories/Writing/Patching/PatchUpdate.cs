using MongoDB.Bson;
using MongoRepositories.Mapping;
using static MongoRepositories.Filters.Pipelines;

namespace MongoRepositories.Writing;

/// <summary>Makes one atomic update of a patch's fields. Neither a value nor a key can become an operator in it.</summary>
internal static class PatchUpdate
{
    private const string Stored = "$$stored";

    // An operator cannot step into an object that is stored as null, so a merge is a stage.
    public static BsonValue Of(List<PatchField> fields) =>
        fields.TrueForAll(field => field is { Steps.Length: 1, Action: PatchAction.Set or PatchAction.Remove })
            ? Operators(fields)
            : new BsonArray { new BsonDocument("$set", new BsonDocument(Changes(fields, owner: null, level: 0))) };

    /// <summary>The condition that an object is stored at a field.</summary>
    public static BsonDocument HasObject(PatchField field) =>
        new("$expr", IsObject(field.Steps.Skip(1).Aggregate(Part(null, field.Steps[0]), Part)));

    private static BsonDocument Operators(List<PatchField> fields)
    {
        var operators = new BsonDocument();
        foreach (var field in fields)
        {
            var name = field.Action == PatchAction.Set ? "$set" : "$unset";
            operators[name] = operators.GetValue(name, new BsonDocument()).AsBsonDocument.Set(field.Steps[0], field.Value ?? "");
        }

        return operators;
    }

    private static IEnumerable<BsonElement> Changes(IEnumerable<PatchField> fields, BsonValue? owner, int level) => fields
        .GroupBy(field => field.Steps[level])
        .Select(same => new BsonElement(same.Key, NewValue([.. same], Part(owner, same.Key), level + 1)));

    private static BsonValue NewValue(List<PatchField> fields, BsonValue stored, int level)
    {
        var own = fields.FindLast(field => field.Steps.Length == level);
        var inside = fields.FindAll(field => field.Steps.Length > level);
        return own?.Action switch
        {
            PatchAction.Remove => "$$REMOVE",
            PatchAction.Set when inside.Count == 0 => Literal(own.Value!),
            PatchAction.Set => Merged(Literal(own.Value!), stored, inside, level),
            PatchAction.MergeOverAnyValue => WithVariable(Call("$cond", IsObject(stored), stored, new BsonDocument()), inside, level),
            PatchAction.Merge => WithVariable(Call("$ifNull", stored, new BsonDocument()), inside, level),
            _ => Merged(stored, stored, inside, level),
        };
    }

    private static BsonDocument WithVariable(BsonValue stored, List<PatchField> inside, int level) => new("$let", new BsonDocument
    {
        { "vars", new BsonDocument("stored", stored) },
        { "in", Merged(Stored, Stored, inside, level) },
    });

    private static BsonDocument Merged(BsonValue start, BsonValue stored, List<PatchField> inside, int level)
    {
        var byRemoval = inside.ToLookup(field => field.Action == PatchAction.Remove && field.Steps.Length == level + 1);
        var removed = new BsonArray(byRemoval[true].Select(field => field.Steps[level]));
        return Call("$mergeObjects", Without(start, removed), ObjectOf([.. Changes(byRemoval[false], stored, level)]));
    }

    private static BsonValue Without(BsonValue document, BsonArray names) => names.Count == 0 ? document : new BsonDocument(
        "$arrayToObject",
        new BsonDocument("$filter", new BsonDocument
        {
            { "input", new BsonDocument("$objectToArray", document) },
            { "cond", Call("$not", Call("$in", "$$this.k", Literal(names))) },
        }));

    private static BsonDocument ObjectOf(List<BsonElement> parts) => parts.TrueForAll(part => StoredNames.IsPathStep(part.Name))
        ? new BsonDocument(parts)
        : Call("$arrayToObject", new BsonArray(parts.Select(part => new BsonArray { Literal(part.Name), part.Value })));

    private static BsonValue Part(BsonValue? owner, string name) => owner switch
    {
        null => "$" + name,
        BsonString path when StoredNames.IsPathStep(name) => $"{path.Value}.{name}",
        _ => new BsonDocument("$getField", new BsonDocument { { "field", Literal(name) }, { "input", owner } }),
    };

    private static BsonDocument IsObject(BsonValue value) => Call("$eq", new BsonDocument("$type", value), "object");
}
