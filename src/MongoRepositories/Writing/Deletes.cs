using System.Diagnostics;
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
        this EntityStore store,
        BsonValue id,
        VersionCheck? version = null,
        Type? type = null,
        BsonDocument? likelyKey = null,
        IPendingEvents? events = null)
    {
        var delete = new DeleteIntent(new Query(Conditions.Id(id))) { Version = version };
        return await store.AnnounceAsync(delete, DeleteEachFormAsync, type, events).ConfigureAwait(false) > 0;

        // One exact id at a time: only that can be retried, and routed in a sharded collection.
        async ValueTask<long> DeleteEachFormAsync()
        {
            var ids = store.Entity.IdForms(id).Select(form => Query.Exactly(Conditions.Id(form)));
            foreach (var target in likelyKey is null ? ids : ids.Select(one => one.And(likelyKey)).Concat(ids))
            {
                if (await store.SendDeleteAsync(delete with { Target = target }).ConfigureAwait(false) > 0)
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
        if (store.Call.Transaction is null)
        {
            var taken = await store.DeleteEachAsync(ids, store.Rewrite(query)).ConfigureAwait(false);
            return [.. found.Where((_, index) => taken.Contains(ids[index]))];
        }

        // No other caller can take a row from under a transaction, so one command will do.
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
        var (matches, contention) = (rows.Shape(store.Rewrite(query).OnPrimary()), DeleteContention.Of(store));
        BsonValue? lostId = null;
        for (var losses = 1; ; losses++)
        {
            var started = Stopwatch.GetTimestamp();
            var documents = await store.ReadAsync(contention.Candidates(store, matches)).ConfigureAwait(false);
            if (documents.Count == 0)
            {
                return [];
            }

            var candidates = await store.ConvertCandidatesAsync(documents, rows).ConfigureAwait(false);
            var (isDeleted, deleted) = await store.DeleteFirstAsync(candidates.ConvertAll(one => one.Id), matches).ConfigureAwait(false);
            if (isDeleted)
            {
                // An override gives no document.
                var position = deleted is null ? 0 : candidates.FindIndex(one => one.Id.Equals(deleted[ElementNames.Id]));
                contention.NoteWin(position);
                var isAsRead = deleted is null || (position >= 0 && deleted.Equals(candidates[position].Document));
                return isAsRead ? [candidates[position].Row] : await rows.FromDocumentsAsync(store, [deleted!]).ConfigureAwait(false);
            }

            // Other callers took them. If the same one is first again, an override has declined to delete it.
            if (candidates[0].Id.Equals(lostId))
            {
                return [];
            }

            lostId = candidates[0].Id;
            await contention.NoteLossAsync(store, losses, Stopwatch.GetElapsedTime(started)).ConfigureAwait(false);
        }
    }

    /// <summary>Has the server delete, with no listener and no override.</summary>
    public static async ValueTask<long> SendDeleteAsync(this EntityStore store, TargetedIntent delete) =>
        (await store.SendAsync(delete).ConfigureAwait(false)).DeletedCount;

    private static async ValueTask<List<Candidate<T>>> ConvertCandidatesAsync<T>(
        this EntityStore store, List<BsonDocument> documents, Rows<T> rows)
    {
        // A listener may change the document that it is shown.
        var asRead = store.HasListeners ? documents.ConvertAll(document => document.DeepClone().AsBsonDocument) : documents;
        try
        {
            var converted = await rows.FromDocumentsAsync(store, documents).ConfigureAwait(false);
            return [.. asRead.Zip(converted, (document, row) => new Candidate<T>(document[ElementNames.Id], document, row))];
        }
        catch (MappingException) when (documents.Count > 1)
        {
            // An unreadable document is an error only once it is the first.
            return await store.ConvertCandidatesAsync(documents[..(documents.Count / 2)], rows).ConfigureAwait(false);
        }
    }

    /// <summary>Deletes the first of these documents that still matches.</summary>
    private static async ValueTask<(bool IsDeleted, BsonDocument? Document)> DeleteFirstAsync(
        this EntityStore store, List<BsonValue> ids, Query matches)
    {
        var target = ids is [var only]
            ? Query.Exactly(Conditions.Id(only))
            : Query.Exactly(Conditions.In(ElementNames.Id, [.. ids])) with { Sort = matches.Sort };
        var delete = new DeleteIntent(target.And(matches.Filter) with { Options = matches.Options });
        BsonDocument? deleted = null;
        return (await store.AnnounceAsync(delete, FindAndDeleteAsync).ConfigureAwait(false) > 0, deleted);

        async ValueTask<long> FindAndDeleteAsync()
        {
            var shardKey = ids.Count == 1 ? await store.FindShardKeyAsync(ids[0]).ConfigureAwait(false) : null;
            deleted = await store.FindAndSendAsync(delete with { ShardKey = shardKey }).ConfigureAwait(false);
            return deleted is null ? 0 : 1;
        }
    }

    /// <summary>Gives the ids whose documents this very call deleted.</summary>
    private static async ValueTask<HashSet<BsonValue>> DeleteEachAsync(this EntityStore store, List<BsonValue> ids, Query matches)
    {
        var deletes = new ExactDeletes(store, matches);
        HashSet<BsonValue> taken = [];

        // Listeners hear of the rows together, but an override has to be asked about each.
        foreach (var group in store.DeleteOverride is null ? IdChunks.Split(ids) : ids.Select(id => new BsonArray { id }))
        {
            if (await store.AnnounceAsync(deletes.OfAll(group), () => SendAsync(group)).ConfigureAwait(false) >= group.Count)
            {
                taken.UnionWith(group);
            }
        }

        return taken;

        async ValueTask<long> SendAsync(BsonArray group)
        {
            var counts = await deletes.SendAsync(group).ConfigureAwait(false);
            taken.UnionWith(group.Where((_, index) => counts[index] > 0));
            return counts.Sum();
        }
    }

    /// <summary>Tells the listeners of a delete, and between that either sends it or gives it to the override.</summary>
    private static async ValueTask<long> AnnounceAsync(
        this EntityStore store, TargetedIntent delete, Func<ValueTask<long>> send, Type? type = null, IPendingEvents? events = null)
    {
        if (!store.HasListeners && store.DeleteOverride is null)
        {
            return await WithEventsAsync(send).ConfigureAwait(false);
        }

        var target = ((TargetedIntent)store.Prepare(delete)).Target;
        var filter = store.AsSent(target).Filter;
        await store.Call.Listeners.BeforeDeleteAsync(type ?? store.Entity.Type, filter).ConfigureAwait(false);
        var deleted = await WithEventsAsync(store.DeleteOverride is null ? send : store.Override(target, filter)).ConfigureAwait(false);
        await store.Call.Listeners.AfterDeleteAsync(type ?? store.Entity.Type, filter, deleted).ConfigureAwait(false);
        return deleted;

        ValueTask<long> WithEventsAsync(Func<ValueTask<long>> write) =>
            events is null ? write() : store.DeleteWithAsync(events, delete.Version is not null, write);
    }

    private static Func<ValueTask<long>> Override(this EntityStore store, Query target, BsonDocument filter) =>
        () => store.OverrideAsync(target, filter);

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

    /// <summary>A match that is known to be readable.</summary>
    private readonly record struct Candidate<T>(BsonValue Id, BsonDocument Document, T Row);
}
