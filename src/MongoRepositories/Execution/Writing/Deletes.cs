using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>The deletes of a store that go by a filter or an id.</summary>
internal static class Deletes
{
    /// <summary>Deletes the matches. The listeners are those of <paramref name="type"/>, or else of the store's entity.</summary>
    public static async ValueTask<long> DeleteAsync(this EntityStore store, Query query, Call call, Type? type = null)
    {
        var filter = store.Restrict(query, call).Filter;
        return await store.AnnouncedAsync(filter, () => store.RemoveManyAsync(filter, query.Options, call), call, type)
            .ConfigureAwait(false);
    }

    public static async ValueTask<long> DeleteByIdsAsync(
        this EntityStore store, IEnumerable<BsonValue> ids, Query within, Call call, Type? type = null)
    {
        long deleted = 0;
        foreach (var filter in IdFilters.Chunks(ids, store.Entity.Id?.Codec))
        {
            var query = within with { Filter = Filters.And(filter, within.Filter) };
            deleted += await store.DeleteAsync(query, call, type).ConfigureAwait(false);
        }

        return deleted;
    }

    public static async ValueTask<bool> DeleteByIdAsync(
        this EntityStore store, BsonValue id, BsonDocument? condition, Call call, Type? type = null)
    {
        var (codec, rest) = (store.Entity.Id!.Codec, store.Restrict(condition ?? [], call));
        var filter = Filters.And(IdFilters.For(id, codec), rest);
        return await store.AnnouncedAsync(filter, () => store.Remover?.Invoke(filter, call) ?? RemoveOneAsync(), call, type)
            .ConfigureAwait(false) > 0;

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

    /// <summary>Reads the matches, then deletes those that still match. Nothing is deleted if one cannot be read.</summary>
    public static async ValueTask<List<T>> FindAndDeleteAllAsync<T>(this EntityStore store, Query query, Rows<T> rows, Call call)
    {
        var matches = store.Prepare(FromPrimary(query), rows, call);
        var documents = query.Limit <= 0 ? [] : await store.Collection.ReadAsync(matches, RowFormat.Documents, call).ConfigureAwait(false);
        var ids = documents.ConvertAll(document => document[ElementNames.Id]);
        var found = await rows.FromDocumentsAsync(store, documents, call).ConfigureAwait(false);
        if (await store.DeleteByIdsAsync(ids, query, call).ConfigureAwait(false) >= ids.Count)
        {
            return found;
        }

        // One that was changed meanwhile may no longer have matched, and must not be reported as deleted.
        HashSet<BsonValue> left = [];
        foreach (var filter in IdFilters.Chunks(ids, codec: null))
        {
            left.UnionWith(await store.IdsOfAsync(store.Restrict(filter, call), QueryOptions.None, call).ConfigureAwait(false));
        }

        return [.. found.Where((_, index) => !left.Contains(ids[index]))];
    }

    /// <summary>Deletes exactly one match, and gives it as a list of at most one. It is read first, so an unreadable one stays.</summary>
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
                return deleted is null || deleted.Equals(read)
                    ? found
                    : await rows.FromDocumentsAsync(store, [deleted], call).ConfigureAwait(false);
            }

            // Another caller took it. If it is the first again, an override has declined to delete it.
            if (id.Equals(lost))
            {
                return [];
            }

            lost = id;

            async ValueTask<long> RemoveAsync()
            {
                if (store.Remover is not null)
                {
                    return await store.RemoveManyAsync(filter, query.Options, call).ConfigureAwait(false);
                }

                var located = await store.LocateAsync(id, filter, call).ConfigureAwait(false);
                deleted = await store.Collection.FindAndDeleteAsync(located, new() { Collation = query.Options.Collation }, call)
                    .ConfigureAwait(false);
                return deleted is null ? 0 : 1;
            }
        }
    }

    /// <summary>Has the server delete the matches of a finished filter.</summary>
    public static async ValueTask<long> SendDeleteAsync(this EntityStore store, BsonDocument filter, QueryOptions options, Call call)
    {
        CommandLimits.Check(filter, update: null, store.Collection.Name);
        var request = new DeleteManyModel<BsonDocument>(filter) { Collation = options.Collation, Hint = options.Hint };
        var result = await store.Collection.WriteAsync([request], new() { Comment = options.Comment }, call).ConfigureAwait(false);
        return result.DeletedCount;
    }

    private static Query FromPrimary(Query query) =>
        query with { Options = query.Options with { ReadPreference = ReadPreference.Primary } };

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
        long deleted = 0;
        foreach (var ids in IdFilters.Chunks(await store.IdsOfAsync(filter, options, call).ConfigureAwait(false), codec: null))
        {
            deleted += await remover(ids, call).ConfigureAwait(false);
        }

        return deleted;
    }

    private static async ValueTask<List<BsonValue>> IdsOfAsync(this EntityStore store, BsonDocument filter, QueryOptions options, Call call)
    {
        var query = FromPrimary(new Query(filter) { Projection = new(ElementNames.Id, 1), Options = options });
        var matches = await store.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false);
        return matches.ConvertAll(match => match[ElementNames.Id]);
    }

    private static async ValueTask<long> AnnouncedAsync(
        this EntityStore store, BsonDocument filter, Func<ValueTask<long>> delete, Call call, Type? type = null)
    {
        if (!store.HasListeners)
        {
            return await delete().ConfigureAwait(false);
        }

        var listeners = new ListenerCalls(store, call);
        await listeners.BeforeDeleteAsync(type ?? store.Entity.Type, filter).ConfigureAwait(false);
        var deleted = await delete().ConfigureAwait(false);
        await listeners.AfterDeleteAsync(type ?? store.Entity.Type, filter, deleted).ConfigureAwait(false);
        return deleted;
    }
}
