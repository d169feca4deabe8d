using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>The deletes of a store.</summary>
internal static class Deletes
{
    public static async ValueTask<long> DeleteAsync(this EntityStore store, Query query, Call call)
    {
        var filter = store.Restrict(query.Filter, call);
        return await store.AnnouncedAsync(filter, () => store.RemoveManyAsync(filter, query.Options, call), call).ConfigureAwait(false);
    }

    public static async ValueTask<long> DeleteByIdsAsync(this EntityStore store, IEnumerable<BsonValue> ids, Query within, Call call)
    {
        long deleted = 0;
        foreach (var filter in IdFilters.Chunks(ids, store.Entity.Id!.Codec))
        {
            deleted += await store.DeleteAsync(within with { Filter = Filters.And(filter, within.Filter) }, call).ConfigureAwait(false);
        }

        return deleted;
    }

    public static async ValueTask<bool> DeleteByIdAsync(this EntityStore store, BsonValue id, BsonDocument? condition, Call call)
    {
        var (codec, rest) = (store.Entity.Id!.Codec, store.Restrict(condition ?? [], call));
        var filter = Filters.And(IdFilters.For(id, codec), rest);
        return await store.AnnouncedAsync(filter, () => store.Remover?.Invoke(filter, call) ?? RemoveOneAsync(), call).ConfigureAwait(false) > 0;

        // One exact id at a time: only that can be retried, and routed in a sharded collection.
        async ValueTask<long> RemoveOneAsync()
        {
            foreach (var form in IdFilters.Forms(id, codec))
            {
                var request = new DeleteOneModel<BsonDocument>(Filters.And(IdFilters.Exactly(form), rest));
                if ((await store.Collection.WriteAsync([request], null, call).ConfigureAwait(false)).DeletedCount > 0)
                {
                    return 1;
                }
            }

            return 0;
        }
    }

    public static async ValueTask<bool> DeleteEntityAsync(this EntityStore store, object entity, Call call)
    {
        ArgumentNullException.ThrowIfNull(entity);
        var deleted = await store.DeleteCheckedAsync(entity, call).ConfigureAwait(false);
        await store.PublishAsync(entity, call).ConfigureAwait(false);
        return deleted;
    }

    public static async ValueTask DeleteEntitiesAsync<T>(this EntityStore store, IEnumerable<T> entities, Call call)
    {
        var all = Batches.Of(entities);
        var ids = all.ConvertAll(store.IdOf);
        if (all.TrueForAll(entity => store.Entity.Of(entity).Stamps.Version is null))
        {
            await store.DeleteByIdsAsync(ids, new Query([]), call).ConfigureAwait(false);
            await store.PublishAllAsync(all, call).ConfigureAwait(false);
            return;
        }

        // Only a delete of its own tells whether one entity's version matched.
        var states = new SaveState[all.Count];
        HashSet<BsonValue> gone = [];
        DataAccessException? failure = null;
        for (var index = 0; index < all.Count && failure is null or OptimisticLockingException; index++)
        {
            try
            {
                _ = gone.Contains(ids[index]) || await store.DeleteCheckedAsync(all[index], call).ConfigureAwait(false);
                gone.Add(ids[index]);
                states[index] = SaveState.Written;
            }
            catch (DataAccessException error)
            {
                states[index] = error is DataAccessResourceException ? SaveState.Unknown : SaveState.NotWritten;
                failure = error is OptimisticLockingException ? failure ?? error : error;
            }
        }

        failure?.Batch = Batches.Outcome(all.Count, index => states[index], index => all[index]);
        await Batches.FinishAsync(store.PublishAllAsync(all.Where((_, index) => states[index] == SaveState.Written), call), failure).ConfigureAwait(false);
    }

    /// <summary>Reads the matches, then deletes those that still match. Nothing is deleted if one cannot be read.</summary>
    public static async ValueTask<List<T>> FindAndDeleteAllAsync<T>(this EntityStore store, Query query, Rows<T> rows, Call call)
    {
        var found = await store.FindAsync(FromPrimary(query), rows, call).ConfigureAwait(false);
        await store.DeleteByIdsAsync(found.Select(entity => store.IdOf(entity!)), query, call).ConfigureAwait(false);
        return found;
    }

    /// <summary>Deletes exactly one match, and gives it as a list of at most one. It is read first, so that an unreadable one is not lost.</summary>
    public static async ValueTask<List<T>> FindAndDeleteOneAsync<T>(this EntityStore store, Query query, Rows<T> rows, Call call)
    {
        BsonValue? lost = null;
        while (true)
        {
            var first = store.Prepare(FromPrimary(query) with { Limit = 1 }, rows, call);
            if (await store.Collection.ReadAsync(first, RowFormat.Documents, call).ConfigureAwait(false) is not [var document])
            {
                return [];
            }

            var (id, read) = (document[ElementNames.Id], document.DeepClone());
            var found = await rows.FromDocumentsAsync(store, [document], call).ConfigureAwait(false);
            var filter = Filters.And(IdFilters.Exactly(id), first.Filter);
            BsonDocument? deleted = null;
            if (await store.AnnouncedAsync(filter, RemoveAsync, call).ConfigureAwait(false) > 0)
            {
                return deleted is null || deleted.Equals(read) ? found : await rows.FromDocumentsAsync(store, [deleted], call).ConfigureAwait(false);
            }

            // Another caller took it. If it is the first again, an override has declined to delete it.
            if (id.Equals(lost))
            {
                return [];
            }

            lost = id;

            async ValueTask<long> RemoveAsync() => store.Remover is not null
                ? await store.RemoveManyAsync(filter, query.Options, call).ConfigureAwait(false)
                : (deleted = await store.Collection.FindAndDeleteAsync(filter, new() { Collation = query.Options.Collation }, call).ConfigureAwait(false)) is null ? 0 : 1;
        }
    }

    /// <summary>Has the server delete the matches of a finished filter.</summary>
    public static async ValueTask<long> SendDeleteAsync(this EntityStore store, BsonDocument filter, QueryOptions options, Call call)
    {
        var request = new DeleteManyModel<BsonDocument>(filter) { Collation = options.Collation, Hint = options.Hint };
        return (await store.Collection.WriteAsync([request], new() { Comment = options.Comment }, call).ConfigureAwait(false)).DeletedCount;
    }

    private static Query FromPrimary(Query query) => query with { Options = query.Options with { ReadPreference = ReadPreference.Primary } };

    private static async ValueTask<long> RemoveManyAsync(this EntityStore store, BsonDocument filter, QueryOptions options, Call call)
    {
        if (store.Remover is not { } remover)
        {
            return await store.SendDeleteAsync(filter, options, call).ConfigureAwait(false);
        }

        if (options.Collation is null)
        {
            return await remover(filter, call).ConfigureAwait(false);
        }

        // An override is given a filter and no collation, so the matches are named by id.
        var query = FromPrimary(new Query(filter) { Projection = new(ElementNames.Id, 1), Options = options });
        var matches = await store.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false);
        long deleted = 0;
        foreach (var ids in IdFilters.Chunks(matches.Select(match => match[ElementNames.Id]), codec: null))
        {
            deleted += await remover(ids, call).ConfigureAwait(false);
        }

        return deleted;
    }

    private static async ValueTask<bool> DeleteCheckedAsync(this EntityStore store, object entity, Call call)
    {
        var model = store.Entity.Of(entity);
        if (model.Stamps.Version is not { } version)
        {
            return await store.DeleteByIdAsync(store.IdOf(entity), null, call).ConfigureAwait(false);
        }

        var current = version.Get(entity);
        var stored = version.Codec.ToBsonValue(current);
        var condition = Conditions.In(version.ElementName, version.Codec.IsDefault(current) ? [stored, BsonNull.Value] : [stored]);
        return await store.DeleteByIdAsync(store.IdOf(entity), condition, call).ConfigureAwait(false)
            ? true
            : throw Batches.Conflict(model, entity, store.Collection.Name);
    }

    private static BsonValue IdOf(this EntityStore store, object entity) => store.Entity.Of(entity).Id is { } member && member.Get(entity) is { } id
        ? member.Codec.ToBsonValue(id)
        : throw new ArgumentException($"This {entity.GetType().Display()} has no id, so it cannot be deleted. Pass one that was saved or read.", nameof(entity));

    private static ValueTask PublishAsync(this EntityStore store, object entity, Call call) =>
        store.Entity.Of(entity).Events?.PublishAsync(entity, store.Scope, call.Token) ?? default;

    private static async ValueTask PublishAllAsync(this EntityStore store, IEnumerable<object> entities, Call call)
    {
        foreach (var entity in entities)
        {
            await store.PublishAsync(entity, call).ConfigureAwait(false);
        }
    }

    private static async ValueTask<long> AnnouncedAsync(this EntityStore store, BsonDocument filter, Func<ValueTask<long>> delete, Call call)
    {
        if (!store.HasListeners)
        {
            return await delete().ConfigureAwait(false);
        }

        var listeners = new ListenerCalls(store, call);
        await listeners.BeforeDeleteAsync(filter).ConfigureAwait(false);
        var deleted = await delete().ConfigureAwait(false);
        await listeners.AfterDeleteAsync(filter, deleted).ConfigureAwait(false);
        return deleted;
    }
}
