using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Says with <c>$elemMatch</c> what a test on a dotted path through a list means.</summary>
internal static class ItemTests
{
    /// <summary>Each operator is met by an item of its own, and a negative one holds if no item meets its opposite.</summary>
    /// <param name="list">The path of the list.</param>
    /// <param name="path">The whole path.</param>
    /// <param name="test">The test on the whole path.</param>
    /// <param name="inItem">Makes the filter by which one item meets a positive test.</param>
    public static BsonDocument Across(string list, string path, BsonValue test, Func<BsonValue, BsonDocument> inItem)
    {
        return BsonFilter.OperatorsOf(test) is { } operators
            ? BsonFilter.And([.. operators.Where(one => one.Name != "$options").Select(one => Operator(one, operators))])
            : AnyItem(test);

        BsonDocument Operator(BsonElement one, BsonDocument all) => one switch
        {
            { Name: "$ne" } => BsonFilter.Not(AnyItem(new BsonDocument("$eq", one.Value))),
            { Name: "$nin" } => BsonFilter.Not(AnyItem(new BsonDocument("$in", one.Value))),
            { Name: "$not" } => BsonFilter.Not(Across(list, path, one.Value, inItem)),
            { Name: "$exists" } when !one.Value.ToBoolean() => BsonFilter.Not(AnyItem(new BsonDocument("$exists", true))),
            { Name: "$all", Value: BsonArray { Count: > 0 } values } => BsonFilter.And([.. values.Select(AnyItem)]),
            { Name: "$regex" } => AnyItem(new BsonDocument(all.Where(part => part.Name is "$regex" or "$options"))),
            _ => AnyItem(new BsonDocument(one)),
        };

        BsonDocument AnyItem(BsonValue positive)
        {
            var matched = Conditions.Test(list, "$elemMatch", inItem(positive));
            var isNoList = Conditions.Test(list, "$not", new BsonDocument("$type", "array"));
            return MayMatchMissing(positive) ? BsonFilter.Or([matched, BsonFilter.And(isNoList, new(path, positive))]) : matched;
        }
    }

    /// <summary>False only if the test needs a value.</summary>
    public static bool MayMatchMissing(BsonValue test) =>
        BsonFilter.OperatorsOf(test) is { } operators ? !operators.Any(NeedsValue) : test.IsBsonNull;

    private static bool NeedsValue(BsonElement test) => test switch
    {
        { Name: "$eq" or "$gt" or "$gte" or "$lt" or "$lte" } => test.Value is not (BsonNull or BsonMinKey or BsonMaxKey),
        { Name: "$in" or "$all", Value: BsonArray values } => !values.Contains(BsonNull.Value),
        { Name: "$exists" } => test.Value.ToBoolean(),
        _ => test.Name is "$regex" or "$elemMatch" or "$size" or "$type" or "$mod" or "$geoWithin" or "$geoIntersects",
    };
}
