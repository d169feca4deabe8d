using MongoDB.Bson;

namespace MongoRepositories.Template;

/// <summary>What the server says of one collection's indexes.</summary>
/// <param name="Name">The collection.</param>
/// <param name="Listed">Its indexes, finished or not.</param>
/// <param name="Unfinished">Those that are still being built.</param>
/// <param name="DefaultCollation">What its queries and its new indexes have unless they give their own.</param>
internal sealed record CollectionIndexes(
    string Name, IReadOnlyList<BsonDocument> Listed, IReadOnlyList<BsonDocument> Unfinished, BsonDocument DefaultCollation)
{
    /// <summary>The class that an error about one of them names the properties of.</summary>
    public IIndexOwner? Owner { get; set; }

    public BsonDocument CollationFor(BsonDocument declared) => declared.GetValue("collation", DefaultCollation).AsBsonDocument;

    // Text and geospatial searches use their index whatever its collation, and a second one would make them ambiguous.
    public bool HasCollationOf(BsonDocument existing, BsonDocument declared) =>
        IndexComparison.IsTextOrGeo(declared) || Collations.AreSame(Collations.Of(existing), CollationFor(declared));

    public string Describe(BsonDocument index) => $"The index '{index["name"]}' on {index["key"]} of collection '{Name}'";
}
