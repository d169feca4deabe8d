using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>The reads of a store.</summary>
internal static class Reads
{
    /// <summary>The query as it is sent: shaped for its rows, and kept to what the caller may see.</summary>
    public static Query Prepare<T>(this EntityStore store, Query query, Rows<T> rows, Call call) =>
        rows.Shape(store.Restrict(query, call));

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<List<T>> FindAsync<T>(this EntityStore store, Query query, Rows<T> rows, Call call)
    {
        query = store.Prepare(query, rows, call);

        // Not every server takes a skip this large, and few collections are as long.
        if (query.Limit <= 0
            || (query.Skip > int.MaxValue
                && await store.Collection.CountAsync(query with { Skip = 0, Limit = null }, call).ConfigureAwait(false) <= query.Skip))
        {
            return [];
        }

        if (rows.DirectFormat(store) is not { } format)
        {
            var documents = await store.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false);
            return await rows.FromDocumentsAsync(store, documents, call).ConfigureAwait(false);
        }

        var found = await store.Collection.ReadAsync(query, format, call).ConfigureAwait(false);
        await rows.CompleteAsync(store, found, call).ConfigureAwait(false);
        return found;
    }

    /// <summary>The only match, as a list of at most one. <paramref name="origin"/> names the method in the error.</summary>
    public static async ValueTask<List<T>> FindOnlyAsync<T>(this EntityStore store, Query query, Rows<T> rows, string origin, Call call)
    {
        var found = await store.FindAsync(query with { Limit = Math.Min(query.Limit ?? 2, 2) }, rows, call).ConfigureAwait(false);
        return found.Count < 2 ? found : throw new IncorrectResultSizeException(
            $"{origin} returns one {typeof(T).Display()}, but several documents of collection '{store.Collection.Name}' match. "
            + "Narrow the query, return a list, or ask for the first one.");
    }

    public static async ValueTask<T?> FindByIdAsync<T>(this EntityStore store, object? id, Rows<T> rows, Call call)
    {
        var query = new Query(IdFilters.For(store.Entity.StoredId(id), store.Entity.Id!.Codec)) { Limit = 1 };
        return (await store.FindAsync(query, rows, call).ConfigureAwait(false)) is [var found, ..] ? found : default;
    }

    public static async ValueTask<List<T>> FindByIdsAsync<T>(this EntityStore store, IEnumerable<BsonValue> ids, Rows<T> rows, Call call)
    {
        List<T> found = [];
        foreach (var filter in IdFilters.Chunks(ids, store.Entity.Id!.Codec))
        {
            found.AddRange(await store.FindAsync(new Query(filter), rows, call).ConfigureAwait(false));
        }

        return found;
    }

    public static ValueTask<long> CountAsync(this EntityStore store, Query query, Call call) =>
        store.Collection.CountAsync(store.Restrict(query, call), call);

    public static async ValueTask<bool> ExistsAsync(this EntityStore store, Query query, Call call)
    {
        query = store.Restrict(query, call) with { Sort = null, Limit = 1, Projection = new(ElementNames.Id, 1) };
        return (await store.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false)).Count > 0;
    }

    /// <summary>Sends the query when enumeration starts, and closes the cursor when it ends, however early.</summary>
    public static async IAsyncEnumerable<T> Stream<T>(
        this EntityStore store, Func<Call, ValueTask<Query>> build, Rows<T> rows, Call call,
        [EnumeratorCancellation] CancellationToken token = default)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(call.Token, token);
        call = call with { IsAsync = !Blocking.IsOn, Token = either.Token };
        var query = store.Prepare(await build(call).ConfigureAwait(false), rows, call);
        if (query.Limit <= 0)
        {
            yield break;
        }

        await foreach (var batch in Batches(store, query, rows, call).ConfigureAwait(false))
        {
            foreach (var row in batch)
            {
                call.Token.ThrowIfCancellationRequested();
                yield return row;
            }
        }
    }

    private static async IAsyncEnumerable<List<T>> Batches<T>(EntityStore store, Query query, Rows<T> rows, Call call)
    {
        if (rows.DirectFormat(store) is { } format)
        {
            await foreach (var batch in store.Collection.ReadBatches(query, format, call).ConfigureAwait(false))
            {
                await rows.CompleteAsync(store, batch, call).ConfigureAwait(false);
                yield return batch;
            }
        }
        else
        {
            await foreach (var documents in store.Collection.ReadBatches(query, RowFormat.Documents, call).ConfigureAwait(false))
            {
                yield return await rows.FromDocumentsAsync(store, documents, call).ConfigureAwait(false);
            }
        }
    }
}
