using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>The reads of a store.</summary>
internal static class Reads
{
    // A stream of a longer page is read batch by batch, which leaves no way to read it again if it comes out short.
    private const int MostRowsOfStreamedPage = 1000;

    public static Query WithId(this EntityStore store, object? id) => new(Conditions.Id(store.Entity.StoredId(id)));

    /// <summary>Queries that together match these ids, and each fit in a command.</summary>
    public static IEnumerable<Query> WithIds(this EntityStore store, IEnumerable<BsonValue> ids) =>
        IdChunks.Of(ids.SelectMany(store.Entity.IdForms)).Select(Query.Exactly);

    /// <summary>The matches as whole entities.</summary>
    public static ValueTask<List<T>> FindAsync<T>(this EntityStore store, Query query) => store.FindAsync(query, Rows.Of<T>(store.Entity));

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<List<T>> FindAsync<T>(this EntityStore store, Query query, Rows<T> rows)
    {
        query = rows.Shape(query);
        if (query.Limit <= 0)
        {
            return [];
        }

        if (query.IsPage && await store.ByIndexAsync(query).ConfigureAwait(false) is { } ordered)
        {
            return await ordered.RowsAsync(rows).ConfigureAwait(false);
        }

        List<T> found;
        if (rows.DirectFormat(store) is { } format)
        {
            found = await store.ReadAsync(query, format).ConfigureAwait(false);
            await rows.CompleteAsync(store, found).ConfigureAwait(false);
        }
        else
        {
            found = await rows.FromDocumentsAsync(store, await store.ReadAsync(query).ConfigureAwait(false)).ConfigureAwait(false);
        }

        store.NoteStages(query, found);
        return found;
    }

    public static async ValueTask<T?> FindFirstAsync<T>(this EntityStore store, Query query) =>
        (await store.FindAsync<T>(query with { Limit = 1 }).ConfigureAwait(false)).FirstOrDefault();

    public static async ValueTask<T?> FindByIdAsync<T>(this EntityStore store, object? id)
    {
        var (first, second) = store.LookUpsOf(id);
        var found = await store.FindAsync<T>(first with { Limit = 1 }).ConfigureAwait(false);
        return found is [] && second is { } other ? await store.FindFirstAsync<T>(other).ConfigureAwait(false) : found.FirstOrDefault();
    }

    public static async ValueTask<bool> ExistsByIdAsync(this EntityStore store, object? id)
    {
        var (first, second) = store.LookUpsOf(id);
        return await store.ExistsAsync(first).ConfigureAwait(false)
            || (second is { } other && await store.ExistsAsync(other).ConfigureAwait(false));
    }

    public static async ValueTask<T?> FindOneAsync<T>(this EntityStore store, Query query, string origin) =>
        (await store.FindOnlyAsync(query, Rows.Of<T>(store.Entity), origin).ConfigureAwait(false)).FirstOrDefault();

    /// <summary>The only match, as a list of at most one. <paramref name="origin"/> names the method in the error.</summary>
    public static async ValueTask<List<T>> FindOnlyAsync<T>(this EntityStore store, Query query, Rows<T> rows, string origin)
    {
        var found = await store.FindAsync(query with { Limit = Math.Min(query.Limit ?? 2, 2) }, rows).ConfigureAwait(false);
        return found.Count < 2 ? found : throw new IncorrectResultSizeException(
            $"{origin} returns one {typeof(T).Display()}, but several documents of collection '{store.CollectionName}' match. "
            + "Narrow the query, return a list, or ask for the first one.");
    }

    public static async ValueTask<List<BsonValue>> FindIdsAsync(this EntityStore store, Query query)
    {
        var matches = await store.ReadAsync(query with { Projection = new(ElementNames.Id, 1) }).ConfigureAwait(false);
        return matches.ConvertAll(match => match[ElementNames.Id]);
    }

    public static async ValueTask<bool> ExistsAsync(this EntityStore store, Query query) =>
        (await store.FindIdsAsync(query with { Sort = null, Limit = 1 }).ConfigureAwait(false)).Count > 0;

    public static async ValueTask<long> CountAsync(this EntityStore store, Query query)
    {
        List<BsonDocument> stages = [.. (query with { Filter = [], Sort = null, Projection = null }).ToPipeline(), new("$count", "n")];
        if (store.CanCountIds(query))
        {
            stages.Insert(0, new("$match", AnyId()));
        }

        var counting = new Query(query.Filter) { Origin = query.Origin, Stages = stages, Options = query.Options };
        return await store.ReadAsync(counting).ConfigureAwait(false) is [var total] ? total["n"].ToInt64() : 0;
    }

    /// <summary>Runs a pipeline whose rows nobody wants, and gives their number.</summary>
    public static async ValueTask<long> RunForEffectAsync(this EntityStore store, Query query)
    {
        if (!Pipelines.WritesOutput(query.Stages))
        {
            return await store.CountAsync(query).ConfigureAwait(false);
        }

        await store.AggregateToCollectionAsync(query).ConfigureAwait(false);
        return 0;
    }

    /// <summary>Sends the query when enumeration starts, and closes the cursor when it ends, however early.</summary>
    public static async IAsyncEnumerable<T> Stream<T>(
        this EntityStore origin,
        Func<EntityStore, ValueTask<Query>> build,
        Rows<T> rows,
        [EnumeratorCancellation] CancellationToken token = default)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(origin.Call.Token, token);
        var store = origin.Later(either.Token);
        await foreach (var batch in store.FindBatches(await build(store).ConfigureAwait(false), rows).ConfigureAwait(false))
        {
            foreach (var row in batch)
            {
                either.Token.ThrowIfCancellationRequested();
                yield return row;
            }
        }
    }

    public static async IAsyncEnumerable<List<T>> FindBatches<T>(this EntityStore store, Query query, Rows<T> rows)
    {
        query = rows.Shape(query);
        if (query.Limit <= 0)
        {
            yield break;
        }

        var fitsInBatch = query.Limit <= (query.Options.BatchSize ?? MostRowsOfStreamedPage);
        if (query.IsPage && fitsInBatch && await store.ByIndexAsync(query).ConfigureAwait(false) is { } ordered)
        {
            yield return await ordered.RowsAsync(rows).ConfigureAwait(false);
        }
        else if (rows.DirectFormat(store) is { } format)
        {
            await foreach (var batch in store.ReadBatches(query, format).ConfigureAwait(false))
            {
                await rows.CompleteAsync(store, batch).ConfigureAwait(false);
                store.NoteStages(query, batch);
                yield return batch;
            }
        }
        else
        {
            await foreach (var documents in store.ReadBatches(query, RowFormat.Documents).ConfigureAwait(false))
            {
                var batch = await rows.FromDocumentsAsync(store, documents).ConfigureAwait(false);
                store.NoteStages(query, batch);
                yield return batch;
            }
        }
    }

    private static async ValueTask<OrderedRead?> ByIndexAsync(this EntityStore store, Query page) =>
        await SortIndex.ForAsync(store, page).ConfigureAwait(false) is { BreaksTies: false } index
            ? new(store, store.Rewrite(page), index, position: [])
            : null;

    // A shard must read each document to see whether it owns it, unless the id is the shard key. An inspection shows the plain count.
    private static bool CanCountIds(this EntityStore store, Query query) =>
        query is { Filter.ElementCount: 0, Stages: null, Options.Hint: null }
        && store.Restriction is null
        && (store.Entity.ShardKey.Length == 0 || store.IsBehindRouter == false)
        && store.Call.Runner.Target.DryRun is null;

    // Holds for every document, and has the server count in the index of the id. A hint would fail on a time series, and a range from
    // MinKey loses documents there and in a clustered collection.
    private static BsonDocument AnyId() =>
        BsonFilter.Or([Conditions.Test(ElementNames.Id, "$ne", 0), Conditions.Test(ElementNames.Id, "$in", new BsonArray { 0, 1 })]);

    // The two forms of a hex id can belong to different shards, so a router is asked for the second only if the first is not there.
    private static (Query First, Query? Second) LookUpsOf(this EntityStore store, object? id)
    {
        var mayBeSplit = store.Entity.Id?.Codec.IsTextOrObjectId == true && store.Entity.ShardKey.Length == 0;
        return mayBeSplit && store.IsBehindRouter == true && store.Entity.IdForms(store.Entity.StoredId(id)) is [var written, var other]
            ? (Query.Exactly(Conditions.Id(written)), Query.Exactly(Conditions.Id(other)))
            : (store.WithId(id), null);
    }
}
