using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Filters;

/// <summary>A collation as an attribute gives it.</summary>
internal static class CollationText
{
    public const string Expected = "a locale such as fr, or { locale: 'en', strength: 2 }";

    public static Collation Parse(string text)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(text);
        return text.TrimStart().StartsWith('{') ? Collation.FromBsonDocument(BsonDocument.Parse(text)) : new Collation(text);
    }
}
