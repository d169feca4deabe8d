using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Combines filters, without changing any of them.</summary>
internal static class BsonFilter
{
    public static BsonDocument And(BsonDocument filter, BsonDocument? other) =>
        other is null or { ElementCount: 0 } ? filter : And([filter, other]);

    /// <summary>One document where no field is named twice, as that reads best and seeds an upsert; <c>$and</c> otherwise.</summary>
    public static BsonDocument And(ReadOnlySpan<BsonDocument?> filters)
    {
        var merged = new BsonDocument();
        foreach (var filter in filters)
        {
            for (var index = 0; index < filter?.ElementCount; index++)
            {
                var condition = filter.GetElement(index);
                if (merged.Contains(condition.Name))
                {
                    return new("$and", new BsonArray(filters.ToArray().Where(one => one is { ElementCount: > 0 })));
                }

                merged.Add(condition);
            }
        }

        return merged;
    }

    public static BsonDocument Or(IReadOnlyList<BsonDocument> filters) => filters switch
    {
        [] => new(Mapping.ElementNames.Id, new BsonDocument("$in", new BsonArray())),
        [var only] => only,
        _ => new("$or", new BsonArray(filters)),
    };

    public static BsonDocument Not(BsonDocument filter) => new("$nor", new BsonArray { filter });

    /// <summary>The condition of being this value. A document or a pattern would otherwise be taken for an operator.</summary>
    public static BsonValue EqualTo(BsonValue value) =>
        value.BsonType is BsonType.Document or BsonType.RegularExpression ? new BsonDocument("$eq", value) : value;

    /// <summary>The operators of a field's condition; null if it is a value or a pattern. A DBRef starts with a dollar too.</summary>
    public static BsonDocument? OperatorsOf(BsonValue test) =>
        test is BsonDocument { ElementCount: > 0 } operators && operators.GetElement(0).Name is ['$', ..] and not ("$ref" or "$id" or "$db")
            ? operators
            : null;

    public static bool IsLogical(string name) => name is "$and" or "$or" or "$nor";

    /// <summary>Whether each condition only names a field and a single value, without an operator or a pattern.</summary>
    public static bool HasOnlyValues(BsonDocument filter)
    {
        for (var index = 0; index < filter.ElementCount; index++)
        {
            if (filter.GetElement(index) is { Name: ['$', ..] } or { Value: BsonDocument or BsonArray or BsonRegularExpression })
            {
                return false;
            }
        }

        return true;
    }

    public static bool HasText(BsonDocument filter) =>
        filter.Contains("$text") || (filter.GetValue("$and", null) is BsonArray parts && parts.OfType<BsonDocument>().Any(HasText));

    public static bool HasExpression(BsonDocument filter) => filter.Any(condition => condition.Name == "$expr"
        || (IsLogical(condition.Name) && condition.Value is BsonArray parts && parts.OfType<BsonDocument>().Any(HasExpression)));

    /// <summary>The same filter with each condition once. MongoDB takes no new document or shard key from an equality said twice.</summary>
    public static BsonDocument WithoutRepeats(BsonDocument filter) => filter.Contains("$and")
        ? And([.. Conjuncts(filter).DistinctBy(Plainly).Select(condition => new BsonDocument(condition))])
        : filter;

    /// <summary>The conditions that must all hold, however they are nested in <c>$and</c>.</summary>
    public static IEnumerable<BsonElement> Conjuncts(BsonDocument filter) => filter.Contains("$and") ? Unnested(filter) : filter;

    private static IEnumerable<BsonElement> Unnested(BsonDocument filter) => filter.SelectMany(condition =>
        condition is { Name: "$and", Value: BsonArray { Count: > 0 } parts } && parts.All(part => part.IsBsonDocument)
            ? parts.Cast<BsonDocument>().SelectMany(Conjuncts)
            : [condition]);

    // The server takes a list of one value for an equality too.
    private static BsonElement Plainly(BsonElement condition) =>
        Pipelines.OperatorOf(condition.Value) switch
        {
            { Name: "$eq", Value: var value } => new(condition.Name, EqualTo(value)),
            { Name: "$in", Value: BsonArray and [{ IsBsonRegularExpression: false } value] } => new(condition.Name, EqualTo(value)),
            _ => condition,
        };
}
