using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Turns sorts into stored names.</summary>
internal static class Sorts
{
    /// <summary>Adds a caller's keys to fixed ones. A key that is there already keeps its place and takes the new direction.</summary>
    public static BsonDocument? Merge(BsonDocument? fixedKeys, Sort? sort, DocumentModel document) =>
        sort is null ? fixedKeys : Merge(fixedKeys, sort, Resolver(document));

    public static BsonDocument? Merge(BsonDocument? fixedKeys, Sort sort, Action<BsonDocument, SortOrder> add)
    {
        if (sort.Orders.Count == 0)
        {
            return fixedKeys;
        }

        // One key is kept free for the id that breaks ties.
        if (sort.Orders.Count + (fixedKeys?.ElementCount ?? 0) >= Limits.SortKeys)
        {
            throw new ArgumentException($"A sort can have at most {Limits.SortKeys - 1} keys. Use fewer.", nameof(sort));
        }

        var keys = new BsonDocument(fixedKeys ?? []);
        foreach (var order in sort.Orders)
        {
            add(keys, order);
        }

        return keys;
    }

    // The server sorts by relevance in one direction only: best first.
    public static void Add(BsonDocument keys, FieldPath path, bool descending) =>
        keys[path.Pointer.Stored] = path.Member?.Has<TextScoreAttribute>() == true ? TextScore() : descending ? -1 : 1;

    public static BsonDocument TextScore() => new("$meta", "textScore");

    /// <summary>The same order with no ties, so that no row is in two pages or in none.</summary>
    public static BsonDocument Stable(BsonDocument? keys) =>
        keys?.Contains(ElementNames.Id) == true ? keys : new BsonDocument(keys ?? []).Add(ElementNames.Id, 1);

    private static Action<BsonDocument, SortOrder> Resolver(DocumentModel document) =>
        (keys, order) => Add(keys, PathResolver.Parse(document, order.Property), order.Direction == Direction.Descending);
}
