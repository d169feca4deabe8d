using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// Keeps a query filter's tests of text exact under a collation, which holds for a whole command and could take one tenant's name
/// for another's. Patterns are the one comparison that ignores it.
/// </summary>
internal sealed class ExactTextRule : FilterRule
{
    public static BsonDocument Apply(BsonDocument filter) =>
        new FilterWalk(new ExactTextRule(), FilterOrigin.Stored).Filter(filter, FieldScope.Unmapped) ?? filter;

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        var field = condition.Name;
        if (condition.Operators is { } operators && !operators.Contains("$regex"))
        {
            return BsonFilter.And([.. operators.Select(test => Test(field, test))]);
        }

        return condition.Test is BsonString ? Test(field, new("$eq", condition.Test)) : null;
    }

    private static BsonDocument Test(string field, BsonElement test) => test switch
    {
        // The equality stays beside the pattern, for an index and for the document that an upsert makes.
        { Name: "$eq", Value: BsonString text } => BsonFilter.And(new(field, text), new BsonDocument(field, Pattern(text))),
        { Name: "$ne", Value: BsonString text } => Conditions.Test(field, "$not", Pattern(text)),
        { Name: "$in", Value: BsonArray values } => AnyOf(field, values),
        { Name: "$nin", Value: BsonArray values } => BsonFilter.Not(AnyOf(field, values)),
        _ => Conditions.Test(field, test.Name, test.Value),
    };

    private static BsonDocument AnyOf(string field, BsonArray values) => BsonFilter.Or(
    [
        Conditions.Test(field, "$in", new BsonArray(values.Where(value => !value.IsString))),
        .. values.Where(value => value.IsString).Select(text => Test(field, new("$eq", text))),
    ]);

    private static BsonRegularExpression Pattern(BsonString text) =>
        Patterns.For(text.Value, StringMatch.Exact, ignoreCase: false, "filter");
}
