using MongoDB.Bson;

namespace MongoRepositories.Execution;

/// <summary>
/// Keeps a query filter's tests of text exact under a collation, which holds for a whole command and could take one tenant's name
/// for another's. Patterns are the one comparison that ignores it.
/// </summary>
internal static class ExactText
{
    public static BsonDocument Of(BsonDocument filter) => Filters.And([.. filter.Select(condition => condition switch
    {
        { Name: "$and" or "$or" or "$nor", Value: BsonArray parts } =>
            new BsonDocument(condition.Name, new BsonArray(parts.Select(part => Of(part.AsBsonDocument)))),
        { Name: ['$', ..] } => new BsonDocument(condition),
        { Value: BsonDocument tests } when tests.Names.FirstOrDefault() is ['$', ..] and not "$ref" && !tests.Contains("$regex") =>
            Filters.And([.. tests.Select(test => Test(condition.Name, test))]),
        { Value: BsonString } => Test(condition.Name, new("$eq", condition.Value)),
        _ => new BsonDocument(condition),
    })]);

    private static BsonDocument Test(string field, BsonElement test) => test switch
    {
        // The equality stays beside the pattern, for an index and for the document that an upsert makes.
        { Name: "$eq", Value: BsonString text } => Filters.And(new(field, text), new BsonDocument(field, Pattern(text))),
        { Name: "$ne", Value: BsonString text } => Conditions.Test(field, "$not", Pattern(text)),
        { Name: "$in", Value: BsonArray values } => AnyOf(field, values),
        { Name: "$nin", Value: BsonArray values } => Filters.Not(AnyOf(field, values)),
        { Name: "$not", Value: BsonDocument inner } => Filters.Not(Of(new(field, inner))),
        { Name: "$elemMatch", Value: BsonDocument item } when item.Names.All(name => name is not ['$', ..] or "$and" or "$or" or "$nor") =>
            Conditions.Test(field, test.Name, Of(item)),
        _ => Conditions.Test(field, test.Name, test.Value),
    };

    private static BsonDocument AnyOf(string field, BsonArray values) => Filters.Or(
    [
        Conditions.Test(field, "$in", new BsonArray(values.Where(value => !value.IsString))),
        .. values.Where(value => value.IsString).Select(text => Test(field, new("$eq", text))),
    ]);

    private static BsonRegularExpression Pattern(BsonString text) =>
        Patterns.For(text.Value, StringMatch.Exact, ignoreCase: false, "filter");
}
