using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>Finds what an upsert gives to an element of the document that it creates.</summary>
internal static class UpsertValues
{
    /// <summary>The values for the element or its parts, from the equalities of the filter and from what the update sets.</summary>
    public static IEnumerable<BsonValue> GivenTo(this EntityStore store, UpdateIntent upsert, string element) =>
        Equalities(store.AsSent(upsert.Target).Filter).Concat(Assignments(upsert.Update))
            .Where(given => given.Name == element || given.Name.StartsWith(element + ".", StringComparison.Ordinal))
            .Select(given => given.Value);

    private static IEnumerable<BsonElement> Equalities(BsonDocument filter) =>
        BsonFilter.Conjuncts(filter).SelectMany(condition => condition switch
        {
            { Name: "$or", Value: BsonArray and [BsonDocument only] } => Equalities(only),
            _ => SoleValue(condition.Value) is { } value ? [new BsonElement(condition.Name, value)] : [],
        });

    private static BsonValue? SoleValue(BsonValue test)
    {
        if (test is not BsonDocument operators || operators.Names.FirstOrDefault() is not ['$', ..])
        {
            return test;
        }

        return operators.GetValue("$eq", null) ?? (operators.GetValue("$in", null) is BsonArray and [var only] ? only : null);
    }

    private static IEnumerable<BsonElement> Assignments(BsonValue update) => update switch
    {
        BsonArray stages => stages.SelectMany(Assignments),
        BsonDocument operators => operators.Where(change => change.Name is "$set" or "$setOnInsert" or "$addFields")
            .SelectMany(change => change.Value as BsonDocument ?? []),
        _ => [],
    };
}
