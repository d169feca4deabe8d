using MongoDB.Bson;

namespace MongoRepositories.Template;

/// <summary>Compares an index as the server lists it with a declared one. Numbers may come back as another type.</summary>
internal static class IndexComparison
{
    private static readonly string[] Options =
        ["unique", "sparse", "partialFilterExpression", "expireAfterSeconds", "weights", "default_language", "language_override"];

    public static bool IsUnique(BsonDocument index) => index.GetValue("unique", false).ToBoolean();

    public static bool IsHidden(BsonDocument index) => index.GetValue("hidden", false).ToBoolean();

    public static bool IsTextOrGeo(BsonDocument index) => index["key"].AsBsonDocument.Values.Any(kind => kind.IsString);

    /// <summary>Whether they have the same keys and options, whatever their names and collations.</summary>
    public static bool AreAlike(BsonDocument existing, BsonDocument declared) => Difference(existing, declared) is null;

    public static string? Difference(BsonDocument existing, BsonDocument declared) =>
        HaveSameKeys(existing, declared) ? Array.Find(Options, option => !AreEqual(existing, declared, option)) : "its keys";

    /// <summary>Whether they order the same documents by the same keys, so that a collection should have only one of them.</summary>
    public static bool Overlap(BsonDocument existing, BsonDocument declared) =>
        HaveSameKeys(existing, declared) && (declared.Contains("weights") || AreEqual(existing, declared, "partialFilterExpression"));

    // A collection has one text index, which the server lists under keys of its own.
    private static bool HaveSameKeys(BsonDocument existing, BsonDocument declared) => declared.Contains("weights")
        ? existing.Contains("weights")
        : existing["key"].CompareTo(declared["key"]) == 0;

    private static bool AreEqual(BsonDocument existing, BsonDocument declared, string option)
    {
        BsonValue one = existing.GetValue(option, BsonNull.Value), other = declared.GetValue(option, BsonNull.Value);
        return option is "unique" or "sparse" ? one.ToBoolean() == other.ToBoolean() : Sorted(one).CompareTo(Sorted(other)) == 0;

        static BsonValue Sorted(BsonValue value) =>
            value is BsonDocument fields ? new BsonDocument(fields.OrderBy(field => field.Name, StringComparer.Ordinal)) : value;
    }
}
