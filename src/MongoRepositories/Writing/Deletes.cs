using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>The deletes of a store that go by a filter or an id. The listeners are those of a given type, or else of the entity.</summary>
internal static class Deletes
{
    public static async ValueTask<long> DeleteAsync(this EntityStore store, Query query, Type? type = null)
    {
        var delete = (TargetedIntent)store.Prepare(new DeleteIntent(query) { IsMany = true });
        return await store.AnnounceAsync(delete, () => store.SendDeleteAsync(delete), type).ConfigureAwait(false);
    }

    public static async ValueTask<long> DeleteByIdsAsync(this EntityStore store, IEnumerable<BsonValue> ids)
    {
        var stored = await store.AsStoredAsync([.. ids.Select(id => (id, (object?)null))]).ConfigureAwait(false);
        return await store.DeleteByStoredIdsAsync(stored).ConfigureAwait(false);
    }

    public static async ValueTask<bool> DeleteByIdAsync(this EntityStore store, BsonValue id) =>
        await store.DeleteByStoredIdAsync(await store.AsStoredAsync(id).ConfigureAwait(false)).ConfigureAwait(false);

    public static async ValueTask<long> DeleteByStoredIdsAsync(
        this EntityStore store, IEnumerable<BsonValue> ids, Query? within = null, Type? type = null)
    {
        var (rest, deleted) = (store.Rewrite(within ?? new Query([])), 0L);
        foreach (var chunk in store.WithIds(ids))
        {
            deleted += await store.DeleteAsync(chunk.And(rest.Filter) with { Options = rest.Options }, type).ConfigureAwait(false);
        }

        return deleted;
    }

    public static async ValueTask<bool> DeleteByStoredIdAsync(
        this EntityStore store, BsonValue id, VersionCheck? version = null, Type? type = null)
    {
        var delete = new DeleteIntent(new Query(Conditions.Id(id))) { Version = version };
        return await store.AnnounceAsync(delete, DeleteEachFormAsync, type).ConfigureAwait(false) > 0;

        // One exact id at a time: only that can be retried, and routed in a sharded collection.
        async ValueTask<long> DeleteEachFormAsync()
        {
            foreach (var form in store.Entity.IdForms(id))
            {
                if (await store.SendDeleteAsync(delete with { Target = Query.Exactly(Conditions.Id(form)) }).ConfigureAwait(false) > 0)
                {
                    return 1;
                }
            }

            return 0;
        }
    }

    /// <summary>Reads the matches, then deletes those that still match. Nothing is deleted if one cannot be read.</summary>
    public static async ValueTask<List<T>> FindAndDeleteAllAsync<T>(this EntityStore store, Query query, Rows<T> rows)
    {
        var documents = query.Limit <= 0 ? [] : await store.ReadAsync(rows.Shape(query.OnPrimary())).ConfigureAwait(false);
        var ids = documents.ConvertAll(document => document[ElementNames.Id]);
        var found = await rows.FromDocumentsAsync(store, documents).ConfigureAwait(false);
        if (await store.DeleteByStoredIdsAsync(ids, query).ConfigureAwait(false) >= ids.Count)
        {
            return found;
        }

        // One that was changed meanwhile may no longer have matched, and must not be reported as deleted.
        HashSet<BsonValue> left = [];
        foreach (var filter in IdChunks.Of(ids))
        {
            left.UnionWith(await store.FindIdsAsync(Query.Exactly(filter).OnPrimary()).ConfigureAwait(false));
        }

        return [.. found.Where((_, index) => !left.Contains(ids[index]))];
    }

    /// <summary>Deletes exactly one match, and gives it as a list of at most one. It is read first, so an unreadable one stays.</summary>
    public static async ValueTask<List<T>> FindAndDeleteOneAsync<T>(this EntityStore store, Query query, Rows<T> rows)
    {
        var first = rows.Shape(store.Rewrite(query).OnPrimary() with { Limit = 1 });
        BsonValue? lost = null;
        while (await store.ReadAsync(first).ConfigureAwait(false) is [var document])
        {
            var (id, read) = (document[ElementNames.Id], document.DeepClone());
            var found = await rows.FromDocumentsAsync(store, [document]).ConfigureAwait(false);
            var delete = new DeleteIntent(Query.Exactly(Conditions.Id(id)).And(first.Filter) with { Options = query.Options });
            BsonDocument? deleted = null;
            if (await store.AnnounceAsync(delete, FindAndDeleteAsync).ConfigureAwait(false) > 0)
            {
                var hasChanged = deleted is not null && !deleted.Equals(read);
                return hasChanged ? await rows.FromDocumentsAsync(store, [deleted!]).ConfigureAwait(false) : found;
            }

            // Another caller took it. If it is the first again, an override has declined to delete it.
            if (id.Equals(lost))
            {
                break;
            }

            lost = id;

            async ValueTask<long> FindAndDeleteAsync()
            {
                var shardKey = await store.FindShardKeyAsync(id).ConfigureAwait(false);
                deleted = await store.FindAndSendAsync(delete with { ShardKey = shardKey }).ConfigureAwait(false);
                return deleted is null ? 0 : 1;
            }
        }

        return [];
    }

    /// <summary>Has the server delete, with no listener and no override.</summary>
    public static async ValueTask<long> SendDeleteAsync(this EntityStore store, TargetedIntent delete) =>
        (await store.SendAsync(delete).ConfigureAwait(false)).DeletedCount;

    /// <summary>Tells the listeners of a delete, and between that either sends it or gives it to the override.</summary>
    private static async ValueTask<long> AnnounceAsync(
        this EntityStore store, TargetedIntent delete, Func<ValueTask<long>> send, Type? type = null)
    {
        if (!store.HasListeners && store.DeleteOverride is null)
        {
            return await send().ConfigureAwait(false);
        }

        var target = ((TargetedIntent)store.Prepare(delete)).Target;
        var filter = store.AsSent(target).Filter;
        await store.Call.Listeners.BeforeDeleteAsync(type ?? store.Entity.Type, filter).ConfigureAwait(false);
        var deleted = store.DeleteOverride is null
            ? await send().ConfigureAwait(false)
            : await store.OverrideAsync(target, filter).ConfigureAwait(false);
        await store.Call.Listeners.AfterDeleteAsync(type ?? store.Entity.Type, filter, deleted).ConfigureAwait(false);
        return deleted;
    }

    // An override is given a filter and no collation, so under one the matches are named by id.
    private static async ValueTask<long> OverrideAsync(this EntityStore store, Query target, BsonDocument filter)
    {
        var filters = target.Options.Collation is null
            ? [filter]
            : IdChunks.Of(await store.FindIdsAsync(target.OnPrimary()).ConfigureAwait(false));
        long deleted = 0;
        foreach (var one in filters)
        {
            deleted += await store.DeleteOverride!(one, store.Call.Token).ConfigureAwait(false);
        }

        return deleted;
    }
}
