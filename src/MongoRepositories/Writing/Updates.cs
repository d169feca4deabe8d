using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Writing;

/// <summary>The partial updates of a store.</summary>
internal static class Updates
{
    public static async ValueTask<UpdateResult> UpdateAsync(this EntityStore store, UpdateIntent update)
    {
        var result = await store.SendAsync(await store.WithStoredIdAsync(update).ConfigureAwait(false)).ConfigureAwait(false);
        return new UpdateResult.Acknowledged(result.MatchedCount, result.ModifiedCount, result.Upserts is [var upsert] ? upsert.Id : null);
    }

    public static async ValueTask<T?> FindAndUpdateAsync<T>(this EntityStore store, UpdateIntent update, bool returnsOld = false)
    {
        update = await store.WithStoredIdAsync(update).ConfigureAwait(false);
        return await store.FindAndSendAsync(update, returnsOld).ConfigureAwait(false) is { } document
            ? (await Rows.Of<T>(store.Entity).FromDocumentsAsync(store, [document]).ConfigureAwait(false))[0]
            : default;
    }

    // One exact id at a time: only that can be routed in a sharded collection.
    public static async ValueTask<T?> UpdateByIdAsync<T>(this EntityStore store, object? id, BsonValue update, VersionCheck? version = null)
    {
        var stored = await store.AsStoredAsync(store.Entity.StoredId(id)).ConfigureAwait(false);
        foreach (var form in store.Entity.IdForms(stored))
        {
            var shardKey = await store.FindShardKeyAsync(form).ConfigureAwait(false);
            var intent = new UpdateIntent(Query.Exactly(Conditions.Id(form)), update) { Version = version, ShardKey = shardKey };
            if (await store.FindAndUpdateAsync<T>(intent).ConfigureAwait(false) is { } updated)
            {
                return updated;
            }
        }

        return default;
    }
}
