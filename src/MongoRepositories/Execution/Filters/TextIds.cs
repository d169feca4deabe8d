using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Patterns and ranges see one stored type only. These make them see a string id as its text, however it is stored.</summary>
internal static class TextIds
{
    // DocumentDB takes the result of a conversion for text only once it has been through $concat.
    public static BsonDocument Matching(FieldPath path, BsonRegularExpression pattern) =>
        OrByDigits(path, new(path.Stored, pattern), digits => new("$regexMatch", new BsonDocument
        {
            ["input"] = new BsonDocument("$concat", new BsonArray { digits }),
            ["regex"] = pattern,
        }));

    /// <param name="path">Where the values are.</param>
    /// <param name="ends">Comparison operators with their bounds.</param>
    /// <param name="within">Makes the filter for such ends.</param>
    public static BsonDocument InRange(FieldPath path, BsonDocument ends, Func<BsonDocument, BsonDocument> within)
    {
        if (!path.Codec.IsTextOrObjectId)
        {
            return within(ends);
        }

        // ObjectIds are ordered as their digits are.
        var asText = new BsonDocument(ends.Select(end => new BsonElement(end.Name, end.Value.ToString())));
        return ends.Values.All(bound => bound.IsObjectId)
            ? Filters.Or([within(ends), within(asText)])
            : OrByDigits(path, within(asText), digits => new("$and", new BsonArray(asText.Select(end =>
                new BsonDocument(end.Name, new BsonArray { digits, new BsonDocument("$literal", end.Value) })))));
    }

    // The type test lets the index skip ids that are text. An expression cannot step through an array.
    private static BsonDocument OrByDigits(FieldPath path, BsonDocument onText, Func<BsonDocument, BsonDocument> onDigits)
    {
        if (!path.Codec.IsTextOrObjectId || path.CrossesArray)
        {
            return onText;
        }

        var digits = new BsonDocument("$convert", new BsonDocument { ["input"] = "$" + path.Stored, ["to"] = "string", ["onError"] = "" });
        return Filters.Or([onText, Conditions.Test(path.Stored, "$type", "objectId").Add("$expr", onDigits(digits))]);
    }
}
