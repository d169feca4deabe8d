using MongoDB.Bson;

namespace MongoRepositories.Reading;

/// <summary>Reads the server's list of a collection's indexes.</summary>
internal static class IndexListing
{
    private const string OnId = "_id_";

    // The server spells out every option of a collation, and a query seldom does.
    private static readonly BsonDocument UsualOptions = BsonDocument.Parse(
        "{ caseLevel: false, caseFirst: 'off', strength: 3, numericOrdering: false, alternate: 'non-ignorable', maxVariable: 'punct', "
        + "normalization: false, backwards: false }");

    /// <summary>The indexes that can give an order, each as an attribute would declare it.</summary>
    public static BsonDocument[] AsDeclared(List<BsonDocument> listed)
    {
        // The index on the id has the collection's default collation.
        var inherited = listed.Find(index => index["name"] == OnId)?.GetValue("collation", null);
        return listed.Where(index => index["name"] != OnId && !IsSet(index, "hidden") && index["key"].AsBsonDocument.All(IsOrdered))
            .Select(index => AsDeclared(index, inherited))
            .ToArray();
    }

    private static BsonDocument AsDeclared(BsonDocument index, BsonValue? inherited)
    {
        var keys = index["key"].AsBsonDocument.Select(key => new BsonElement(key.Name, key.Value.ToDouble() < 0 ? -1 : 1));
        var (collation, partial) = (index.GetValue("collation", null), index.GetValue("partialFilterExpression", null));
        return new()
        {
            { "name", index["name"] },
            { "key", new BsonDocument(keys) },
            { "sparse", true, IsSet(index, "sparse") },
            { "partialFilterExpression", partial, partial is not null },
            { "collation", () => Brief(collation), collation != inherited },

            // Should the index be dropped, ties are sure to be noticed only where no collation makes them.
            { "unique", true, IsSet(index, "unique") && inherited is null },
        };
    }

    private static BsonDocument Brief(BsonValue? collation) => collation is BsonDocument options
        ? new(options.Where(option => option.Name != "version" && UsualOptions.GetValue(option.Name, null) != option.Value))
        : new("locale", "simple");

    private static bool IsOrdered(BsonElement key) => key.Value.IsNumeric && !key.Name.EndsWith("$**", StringComparison.Ordinal);

    private static bool IsSet(BsonDocument index, string option) => index.GetValue(option, false).ToBoolean();
}
