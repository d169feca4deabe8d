using MongoDB.Bson;

namespace MongoRepositories.Execution;

/// <summary>Combines filters, without changing any of them.</summary>
internal static class Filters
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
    public static BsonValue EqualTo(BsonValue value) => value.BsonType switch
    {
        BsonType.Document => new BsonDocument("$eq", value),

        // Without the type, DocumentDB folds this into an $in when it stands in an $or, and then runs the pattern.
        BsonType.RegularExpression => new BsonDocument { ["$eq"] = value, ["$type"] = "regex" },
        _ => value,
    };

    public static bool HasText(BsonDocument filter) =>
        filter.Contains("$text") || (filter.GetValue("$and", null) is BsonArray parts && parts.OfType<BsonDocument>().Any(HasText));
}
