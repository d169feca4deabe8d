using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>
/// Reads a page or a window with the help of an index. Where that is not in the order of the id that breaks ties, the server would sort
/// every match. So one command finds the page's far edge in the index, and a second sorts only the rows up to that edge.
/// </summary>
/// <param name="store">The store.</param>
/// <param name="query">A rewritten find with a sort and a limit.</param>
/// <param name="index">The index.</param>
/// <param name="position">The sort keys of the row before a window; none to start at the first row.</param>
internal sealed class OrderedRead(EntityStore store, Query query, SortIndex index, IReadOnlyList<BsonValue> position)
{
    // The ranges multiply with each key.
    private const int MostEdgeKeys = 3;
    private const int MostIds = 1000;

    private long Wanted => query.Limit!.Value;

    private BsonDocument EdgeKeys => field ??= new(index.Keys.Take(MostEdgeKeys));

    private bool HasUniqueKeys => index is { IsUnique: true, BreaksTies: false };

    public async ValueTask<List<T>> RowsAsync<T>(Rows<T> rows)
    {
        if (HasUniqueKeys || rows.DirectFormat(store) is not { } format)
        {
            return await rows.FromDocumentsAsync(store, await DocumentsAsync().ConfigureAwait(false)).ConfigureAwait(false);
        }

        var found = await ReadAsync(format).ConfigureAwait(false);
        await rows.CompleteAsync(store, found).ConfigureAwait(false);
        return found;
    }

    public async ValueTask<List<BsonDocument>> DocumentsAsync()
    {
        var untied = HasUniqueKeys ? await UniqueKeys.TryReadAsync(store, query, index.Keys, position).ConfigureAwait(false) : null;
        return untied ?? await ReadAsync(RowFormat.Documents).ConfigureAwait(false);
    }

    private async ValueTask<List<T>> ReadAsync<T>(RowFormat<T> format)
    {
        var isFromStart = position.Count == 0;
        if (!index.BreaksTies)
        {
            var narrowing = isFromStart ? TryReadPageAsync(format) : TryReadWindowAsync(format);
            if (await narrowing.ConfigureAwait(false) is { } found)
            {
                return found;
            }
        }

        return await store.ReadAsync(isFromStart ? query : Within(Keyset.After(query.Sort!, position)), format).ConfigureAwait(false);
    }

    // The rows up to any edge are the start of the whole order. So if they fill the page, it is the right one, whatever was written
    // after the edge was found. If they do not, this gives null.
    private async ValueTask<List<T>?> TryReadPageAsync<T>(RowFormat<T> format)
    {
        var withIds = !index.CoversFilter && query.Skip + Wanted <= MostIds;
        var edge = await Edge.FindAsync(store, query, EdgeKeys, withIds).ConfigureAwait(false);
        var expected = edge.Count - query.Skip;
        if (expected <= 0)
        {
            // A page past the end is rare, and is left to the plain query.
            return query.Skip == 0 ? [] : null;
        }

        if (expected == Wanted && edge.Keys is not null)
        {
            return await ExactlyAsync(Within(Keyset.UpTo(EdgeKeys, edge.Keys)), expected, format).ConfigureAwait(false);
        }

        // The matches have run out. They may have been hard to find, and are not looked for again.
        if (expected < Wanted && edge.Ids is not null)
        {
            return await ExactlyAsync(query.And(Conditions.In(ElementNames.Id, edge.Ids)), expected, format).ConfigureAwait(false);
        }

        return null;
    }

    // The walk to the edge leaves out the rows that tie with the position. A test of their ids could lead the server off the index.
    private async ValueTask<List<T>?> TryReadWindowAsync<T>(RowFormat<T> format)
    {
        var beyond = Keyset.After(EdgeKeys, position);
        var edge = await Edge.FindAsync(store, Within(beyond), EdgeKeys, withIds: false).ConfigureAwait(false);
        if (edge.Count < Wanted || edge.Keys is null)
        {
            return null;
        }

        var ties = Keyset.After(query.Sort!, position).Where(range => range.Tests.Length > EdgeKeys.ElementCount);
        var between = KeyRange.Intersect(beyond, Keyset.UpTo(EdgeKeys, edge.Keys));
        return await ExactlyAsync(Within([.. ties, .. between]), Wanted, format).ConfigureAwait(false);
    }

    private async ValueTask<List<T>?> ExactlyAsync<T>(Query narrowed, long count, RowFormat<T> format)
    {
        var found = await store.ReadAsync(narrowed, format).ConfigureAwait(false);
        return found.Count == count ? found : null;
    }

    private Query Within(List<KeyRange> ranges) => query with { Ranges = KeyRange.Filters(ranges) };
}
