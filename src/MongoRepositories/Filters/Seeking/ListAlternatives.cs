using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// Spells out a short <c>$in</c>, such as the stored forms of one value, as one filter for each item. Inside an <c>$or</c>, the server
/// does not merge the parts of an index that a list picks, and sorts every match instead.
/// </summary>
internal static class ListAlternatives
{
    private const int MostAlternatives = 8;

    /// <summary>Filters that together match what this one does.</summary>
    public static List<BsonDocument> Of(BsonDocument filter)
    {
        var conditions = BsonFilter.Conjuncts(filter);
        if (!conditions.Any(condition => ValuesIn(condition) is not null))
        {
            return [filter];
        }

        List<BsonDocument> alternatives = [[]];
        foreach (var condition in conditions)
        {
            List<BsonDocument> tests = ValuesIn(condition) is { } values && alternatives.Count * values.Count <= MostAlternatives
                ? [.. values.Select(value => new BsonDocument(condition.Name, BsonFilter.EqualTo(value)))]
                : [new BsonDocument(condition)];
            alternatives = [.. alternatives.SelectMany(_ => tests, (before, test) => BsonFilter.And(before, test))];
        }

        return alternatives;
    }

    private static BsonArray? ValuesIn(BsonElement condition) =>
        condition.Value is BsonDocument { ElementCount: 1 } test
        && test.GetValue("$in", null) is BsonArray { Count: > 1 and <= MostAlternatives } values
        && !values.Any(value => value.IsBsonRegularExpression)
            ? values
            : null;
}
