using MongoDB.Bson;

namespace MongoRepositories.Execution;

/// <summary>Inside <c>$elemMatch</c>, MongoDB takes any test of <c>$id</c> for an equality, which then silently matches nothing.</summary>
internal static class DbRefFilters
{
    /// <summary>Moves each test of the ids in a list of DBRefs to the dotted path, where operators work.</summary>
    public static BsonDocument Mend(BsonDocument filter) => Filters.And([.. filter.Select(condition => condition switch
    {
        { Name: "$and" or "$or" or "$nor", Value: BsonArray parts } =>
            new BsonDocument(condition.Name, new BsonArray(parts.Select(part => part is BsonDocument one ? Mend(one) : part))),
        { Value: BsonDocument { ElementCount: 1 } test }
            when test.GetValue("$not", null) is BsonDocument inner && IdTest(inner) is { } id =>
            Filters.Not(OnAnyItem(condition.Name, id)),
        { Value: BsonDocument test } when IdTest(test) is { } id => OnAnyItem(condition.Name, id),
        _ => new BsonDocument(condition),
    })]);

    private static BsonValue? IdTest(BsonDocument test) =>
        test.ElementCount == 1 && test.GetValue("$elemMatch", null) is BsonDocument match && NamesId(match)
            ? match.ElementCount == 1 ? match.GetValue("$id", null) ?? match : match
            : null;

    private static bool NamesId(BsonValue part) => part is BsonDocument fields
        ? fields.Any(field => field.Name == "$id" || (field.Name is "$and" or "$or" or "$nor" && NamesId(field.Value)))
        : part is BsonArray parts && parts.Any(NamesId);

    // On a dotted path, two tests could be met by two items, and a negative one would have to hold for all.
    private static BsonDocument OnAnyItem(string list, BsonValue test) =>
        test is not BsonDocument operators || operators.Names.ToList() is ["$eq" or "$in" or "$gt" or "$gte" or "$lt" or "$lte"]
            ? new($"{list}.$id", test)
            : throw new NotSupportedException(
                $"MongoDB cannot make several tests, or a negative one, on the id of one DBRef in '{list}'. "
                + "Use one comparison, or store the list with [DocumentReference].");
}
