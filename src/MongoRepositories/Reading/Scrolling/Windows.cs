using MongoDB.Bson;
using MongoRepositories.Domain;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Reads windows. The query's limit is their size.</summary>
internal static class Windows
{
    public static async ValueTask<Window<T>> WindowAsync<T>(
        this EntityStore store, Query query, Rows<T> rows, ScrollPosition? position, string origin)
    {
        position ??= ScrollPosition.Start;
        var sort = Sorts.Stable(query.Sort);
        if (!sort.Values.All(direction => direction.IsNumeric))
        {
            throw new ArgumentException($"{origin} cannot scroll by relevance, which is not stored. Sort by a property, or return a Page.");
        }

        var hash = Keyset.HashOf(sort);
        if (position.Keys.Count > 0 && (position.SortHash != hash || position.Keys.Count != sort.ElementCount))
        {
            throw new InvalidScrollPositionException(
                $"{origin} was given a position from another sort. Keep the sort, or start again from ScrollPosition.Start.");
        }

        var order = position.IsBackward ? Keyset.Reversed(sort) : sort;
        var shaped = rows.Shape(store.Rewrite(query) with { Sort = order, Limit = query.Limit + 1 });
        var withKeys = shaped with { Projection = FieldSets.Including(shaped.Projection, sort.Names) };
        var from = position.Keys.Any(key => key.IsBsonArray)
            ? await new KeyRecovery(store, withKeys).RecoverAsync(position.Keys).ConfigureAwait(false)
            : position.Keys;
        var documents = await ReadAsync(store, withKeys, from).ConfigureAwait(false);
        var hasMore = documents.Count > query.Limit;
        documents = hasMore ? documents[..^1] : documents;
        var keys = documents.ConvertAll(document => sort.Names.Select(path => KeyOf(document, path, origin)).ToArray());
        var onward = hasMore ? new ScrollPosition(position.IsBackward, hash, keys[^1]) : null;
        var back = position.Keys.Count == 0 ? null : WayBack(position, hash, keys);
        var inOrder = position.IsBackward ? [.. Enumerable.Reverse(documents)] : documents;
        var content = await rows.FromDocumentsAsync(store, inOrder).ConfigureAwait(false);
        return position.IsBackward ? new(content, back, onward) : new(content, onward, back);
    }

    private static async ValueTask<List<BsonDocument>> ReadAsync(EntityStore store, Query query, IReadOnlyList<BsonValue> position)
    {
        if (HugeKeys.AreIn(position) && !query.Sort!.Names.Any(key => RenamedPath.Of(store.Entity.Document, key).HasFormerName))
        {
            return await store.ReadAsync(query.And(HugeKeys.After(query.Sort!, position))).ConfigureAwait(false);
        }

        if (await SortIndex.ForAsync(store, query).ConfigureAwait(false) is { } index)
        {
            return await new OrderedRead(store, query, index, position).DocumentsAsync().ConfigureAwait(false);
        }

        if (position.Count > 0)
        {
            var after = BsonFilter.Or(KeyRange.Filters(Keyset.After(query.Sort!, position)));
            query = query.And(store.Entity.Rewriter.UnderAnyName(after));
        }

        return await store.ReadAsync(query).ConfigureAwait(false);
    }

    private static ScrollPosition WayBack(ScrollPosition from, uint hash, List<BsonValue[]> keys)
    {
        var farEnd = from.IsBackward ? ScrollPosition.Start : ScrollPosition.End;
        return keys.Count == 0 ? farEnd : new ScrollPosition(!from.IsBackward, hash, keys[0]);
    }

    private static BsonValue KeyOf(BsonDocument document, string path, string origin)
    {
        var value = Keyset.ValueAt(document, path);
        return ScrollTokens.CanBeKey(value.BsonType) ? value.DeepClone() : throw new DataAccessException(
            $"{origin} cannot scroll by '{path}', as a document holds {value.BsonType} there, which has no single place in the order. "
            + "Sort by another property, or return a Page.");
    }
}
