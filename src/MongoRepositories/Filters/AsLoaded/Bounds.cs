using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>The ends of ranges.</summary>
internal static class Bounds
{
    public static bool IsBound(BsonElement test) => test.Name is "$gt" or "$gte" or "$lt" or "$lte";

    public static BsonDocument Between(BsonValue lowest, BsonValue highest) => new() { { "$gte", lowest }, { "$lte", highest } };

    /// <summary>The same end, for a value that is read from all the stored ones between two.</summary>
    public static BsonElement Around(string name, BsonValue lowest, BsonValue highest) =>
        new(name, name is "$gt" or "$lte" ? highest : lowest);

    /// <summary>Joins the ends of a field's range. If each became alternatives of its own, only one would bound the index scan.</summary>
    public static BsonDocument Joined(BsonDocument filter)
    {
        if (!filter.Contains("$and"))
        {
            return filter;
        }

        var conditions = BsonFilter.Conjuncts(filter).ToList();
        var ranges = conditions.Where(IsRange).GroupBy(range => range.Name).Where(same => same.Count() > 1).ToList();
        return ranges.Count == 0 ? filter : BsonFilter.And(
        [
            .. ranges.Select(same => FilterWalk.Join(same.Key, [.. same.Select(end => new BsonDocument(end))])),
            .. conditions.Except(ranges.SelectMany(same => same)).Select(condition => new BsonDocument(condition)),
        ]);
    }

    private static bool IsRange(BsonElement condition) =>
        !condition.Name.StartsWith('$') && BsonFilter.OperatorsOf(condition.Value)?.All(IsBound) == true;
}
