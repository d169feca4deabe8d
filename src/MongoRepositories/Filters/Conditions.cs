using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Conditions on one field.</summary>
internal static class Conditions
{
    public static BsonDocument Test(string field, string test, BsonValue value) => new(field, new BsonDocument(test, value));

    public static BsonDocument Id(BsonValue id) => new(Mapping.ElementNames.Id, BsonFilter.EqualTo(id));

    /// <summary>The opposite of a condition on a field.</summary>
    public static BsonDocument Not(string field, BsonDocument condition) =>
        Pipelines.OperatorOf(condition) is var only && only.Name == field && only.Value is BsonRegularExpression or BsonDocument
            ? Test(field, "$not", only.Value)
            : BsonFilter.Not(condition);

    /// <summary>Matches any of the values, each taken as a value.</summary>
    /// <param name="field">The stored path.</param>
    /// <param name="values">The values.</param>
    /// <param name="negated">Matches none of them instead.</param>
    public static BsonDocument In(string field, BsonArray values, bool negated = false)
    {
        // In a list, a pattern would be matched, and a document that looks like an operator would be refused.
        if (!values.Any(NeedsOwnTest))
        {
            return Test(field, negated ? "$nin" : "$in", values);
        }

        var plain = Test(field, "$in", new BsonArray(values.Where(value => !NeedsOwnTest(value))));
        var any = BsonFilter.Or([plain, .. values.Where(NeedsOwnTest).Select(value => new BsonDocument(field, BsonFilter.EqualTo(value)))]);
        return negated ? BsonFilter.Not(any) : any;
    }

    private static bool NeedsOwnTest(BsonValue value) =>
        value is BsonRegularExpression
        || (value is BsonDocument { ElementCount: > 0 } document && document.GetElement(0).Name.StartsWith('$'));
}
