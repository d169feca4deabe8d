using MongoDB.Bson;

namespace MongoRepositories.ChangeStreams;

/// <summary>Turns a finished filter on documents into one on a field of an event that holds such a document.</summary>
internal static class NestedFilter
{
    /// <summary>Matches only where the field holds a document, as a negation would otherwise match every event without one.</summary>
    public static BsonDocument In(string field, BsonDocument filter) => BsonFilter.And(HasDocument(field), Moved(field, filter));

    public static BsonDocument HasDocument(string field) => Conditions.Test(field, "$type", "object");

    /// <summary>Matches where the event's key has every field that the filter reads, and meets it. Null if no key could.</summary>
    public static BsonDocument? InKey(BsonDocument filter)
    {
        var fields = FieldsOf(filter).Distinct().ToList();
        return fields.Contains(null) ? null : BsonFilter.And(
        [
            .. fields.Select(field => Conditions.Test($"{ChangeEvent.KeyField}.{field}", "$exists", true)),
            Moved(ChangeEvent.KeyField, filter),
        ]);
    }

    private static BsonDocument Moved(string field, BsonDocument filter) =>
        BsonFilter.And([.. filter.Select(condition => Moved(field, condition))]);

    private static BsonDocument Moved(string field, BsonElement condition) => condition switch
    {
        { Value: BsonArray parts } when BsonFilter.IsLogical(condition.Name) =>
            new(condition.Name, new BsonArray(parts.Select(part => Moved(field, part.AsBsonDocument)))),
        { Name: "$expr" } => new("$expr", Evaluated(field, condition.Value)),
        { Name: "$jsonSchema" } => new("$jsonSchema", new BsonDocument("properties", new BsonDocument(field, condition.Value))),
        { Name: "$comment" or "$alwaysTrue" or "$alwaysFalse" } => new(condition),
        { Name: ['$', ..] } => throw Unsupported(condition.Name),
        _ when ListPositions.IsNear(condition.Value) => throw Unsupported("$near"),
        _ => new($"{field}.{condition.Name}", condition.Value),
    };

    // Every path starts at $$CURRENT. The expression may fail on an event without a document, so it is not evaluated there.
    private static BsonDocument Evaluated(string field, BsonValue expression)
    {
        var current = new BsonDocument("CURRENT", $"${field}");
        var inDocument = new BsonDocument { { "vars", current }, { "in", WithoutRoot(expression, field) } };
        var hasDocument = Pipelines.Call("$eq", new BsonDocument("$type", $"${field}"), "object");
        return Pipelines.Call("$cond", hasDocument, new BsonDocument("$let", inDocument), false);
    }

    private static BsonValue WithoutRoot(BsonValue expression, string field) => expression switch
    {
        BsonString { Value: var path } when path.Split('.')[0] == "$$ROOT" => path.Insert("$$ROOT".Length, $".{field}"),
        BsonArray items => new BsonArray(items.Select(item => WithoutRoot(item, field))),
        BsonDocument parts when !parts.Contains("$literal") =>
            new BsonDocument(parts.Select(part => new BsonElement(part.Name, WithoutRoot(part.Value, field)))),
        _ => expression,
    };

    // The top-level fields, with null for something that may read any.
    private static IEnumerable<string?> FieldsOf(BsonDocument filter) => filter.SelectMany(condition => condition switch
    {
        { Value: BsonArray parts } when BsonFilter.IsLogical(condition.Name) => parts.SelectMany(part => FieldsOf(part.AsBsonDocument)),
        { Name: "$expr" } => FieldsOfExpression(condition.Value),
        { Name: ['$', ..] } => [null],
        _ => [condition.Name.Split('.')[0]],
    });

    private static IEnumerable<string?> FieldsOfExpression(BsonValue expression) => expression switch
    {
        BsonString { Value: var path } when path.Split('.')[0] is "$$ROOT" or "$$CURRENT" => [null],
        BsonString { Value: ['$', not '$', ..] path } => [path[1..].Split('.')[0]],
        BsonArray items => items.SelectMany(FieldsOfExpression),
        BsonDocument parts when parts.Contains("$getField") => [null],
        BsonDocument parts when !parts.Contains("$literal") => parts.Values.SelectMany(FieldsOfExpression),
        _ => [],
    };

    private static NotSupportedException Unsupported(string name) => new(
        $"A change stream cannot test {name}. Remove it from the filter or the query filter, and test the entities that you get.");
}
