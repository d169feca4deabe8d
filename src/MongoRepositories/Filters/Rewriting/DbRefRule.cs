using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// Inside <c>$elemMatch</c>, MongoDB takes any test of <c>$id</c> for an equality, which then silently matches nothing. This rule moves
/// such a test to the dotted path, where operators work.
/// </summary>
internal sealed class DbRefRule : FilterRule
{
    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (Pipelines.OperatorOf(condition.Test) is not { Name: "$elemMatch", Value: BsonDocument item } || !NamesId(item))
        {
            return null;
        }

        // The server does compare a whole DBRef.
        if (item.Contains("$ref") && item.Values.All(part => BsonFilter.OperatorsOf(part) is null))
        {
            return null;
        }

        return Pipelines.OperatorOf(item) is { Name: "$id", Value: var test } && IsOnePositiveTest(test)
            ? new($"{condition.Name}.$id", test)
            : throw new NotSupportedException(
                $"MongoDB cannot make several tests, or a negative one, on the id of one DBRef in '{condition.Name}'. "
                + "Use one comparison, or store the list with [DocumentReference].");
    }

    private static bool NamesId(BsonValue part) => part switch
    {
        BsonDocument fields => fields.Any(field => field.Name == "$id" || (BsonFilter.IsLogical(field.Name) && NamesId(field.Value))),
        _ => part is BsonArray parts && parts.Any(NamesId),
    };

    // On a dotted path, two tests could be met by two items, and a negative one would have to hold for all.
    private static bool IsOnePositiveTest(BsonValue test) =>
        test is not BsonDocument || Pipelines.OperatorOf(test).Name is "$eq" or "$in" or "$gt" or "$gte" or "$lt" or "$lte";
}
