using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Writing;

/// <summary>The partial updates of a store.</summary>
internal static class Updates
{
    public static async ValueTask<UpdateResult> UpdateAsync(this EntityStore store, UpdateIntent update)
    {
        var needsKey = ShardKeys.MayBeChangedBy(update.Update, store.Entity);
        return await store.RouteAsync(update, needsKey, SendAsync).ConfigureAwait(false) ?? new UpdateResult.Acknowledged(0, 0, null);

        async ValueTask<UpdateResult?> SendAsync(UpdateIntent routed)
        {
            var result = await store.SendAsync(routed).ConfigureAwait(false);
            var upserted = result.Upserts is [var upsert] ? upsert.Id : null;
            var isMissed = result.MatchedCount == 0 && upserted is null;
            return isMissed ? null : new UpdateResult.Acknowledged(result.MatchedCount, result.ModifiedCount, upserted);
        }
    }

    public static async ValueTask<T?> FindAndUpdateAsync<T>(this EntityStore store, UpdateIntent update, bool returnsOld = false)
    {
        var document = await store.FindAndUpdateDocumentAsync(update, returnsOld).ConfigureAwait(false);
        return document is null ? default : await store.RowOfAsync<T>(document).ConfigureAwait(false);
    }

    /// <summary>Updates the first match of a query that the rows have shaped, and gives its new state as a list of at most one.</summary>
    public static async ValueTask<List<T>> FindAndUpdateAsync<T>(this EntityStore store, UpdateIntent update, Rows<T> rows)
    {
        var document = await store.FindAndUpdateDocumentAsync(update).ConfigureAwait(false);
        return document is null ? [] : await store.RowsOfAsync(document, rows).ConfigureAwait(false);
    }

    /// <summary>Updates the first match, and gives its document; null if nothing matched.</summary>
    public static ValueTask<BsonDocument?> FindAndUpdateDocumentAsync(
        this EntityStore store, UpdateIntent update, bool returnsOld = false) =>
        store.RouteAsync(update, needsKey: true, one => store.FindAndSendAsync(one, returnsOld));

    // One exact id at a time: only that can be routed in a sharded collection.
    public static async ValueTask<T?> UpdateByIdAsync<T>(
        this EntityStore store, object? id, BsonValue update, VersionCheck? version = null, BsonDocument? condition = null)
    {
        var stored = await store.AsStoredAsync(store.Entity.StoredId(id)).ConfigureAwait(false);
        foreach (var form in store.Entity.IdForms(stored))
        {
            var intent = new UpdateIntent(Query.Exactly(Conditions.Id(form)).And(condition), update) { Version = version };
            if (await store.SendWithShardKeyAsync(intent, form, one => store.FindAndSendAsync(one)).ConfigureAwait(false) is { } document)
            {
                return await store.RowOfAsync<T>(document).ConfigureAwait(false);
            }
        }

        return default;
    }

    /// <summary>Sends an update that has the caller's filter. Like <paramref name="send"/>, it gives null if nothing matched.</summary>
    private static async ValueTask<TResult?> RouteAsync<TResult>(
        this EntityStore store, UpdateIntent update, bool needsKey, Func<UpdateIntent, ValueTask<TResult?>> send)
        where TResult : class
    {
        update = await store.WithStoredIdAsync(update).ConfigureAwait(false);
        var forms = store.IdFormsToRoute(update);
        if (forms.Length == 0)
        {
            return await store.SendPastRaceAsync(update, send).ConfigureAwait(false);
        }

        foreach (var form in forms)
        {
            var exact = update.WithExactId(form);
            var result = needsKey
                ? await store.SendWithShardKeyAsync(exact, form, send).ConfigureAwait(false)
                : await send(exact).ConfigureAwait(false);
            if (result is not null)
            {
                return result;
            }
        }

        return null;
    }

    private static async ValueTask<T> RowOfAsync<T>(this EntityStore store, BsonDocument written) =>
        (await store.RowsOfAsync(written, Rows.Of<T>(store.Entity)).ConfigureAwait(false))[0];

    private static ValueTask<List<T>> RowsOfAsync<T>(this EntityStore store, BsonDocument written, Rows<T> rows)
    {
        store.RowSource = ReadPreference.Primary;
        return rows.FromDocumentsAsync(store, [written]);
    }
}
