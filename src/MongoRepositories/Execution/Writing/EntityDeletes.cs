using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Execution;

/// <summary>The deletes that are given entities, and so check versions and publish events.</summary>
internal static class EntityDeletes
{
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
        var states = new SaveState[all.Count];
        var isVersioned = all.Exists(entity => store.Entity.Of(entity).Stamps.Version is not null);
        Exception? failure = null;

        // Only a delete of its own tells whether an entity's version matched, and each class has its own listeners.
        var groups = Enumerable.Range(0, all.Count)
            .GroupBy(index => isVersioned ? ids[index] : store.HasListeners ? all[index].GetType() : (object)store.Entity.Type);
        foreach (var group in groups.TakeWhile(_ => failure is null or OptimisticLockingException))
        {
            var (first, state) = (all[group.First()], SaveState.Written);
            try
            {
                _ = isVersioned
                    ? await store.DeleteCheckedAsync(first, call).ConfigureAwait(false)
                    : await store.DeleteByIdsAsync(group.Select(index => ids[index]), new Query([]), call, (Type)group.Key)
                        .ConfigureAwait(false) > 0;
            }
            catch (Exception error)
            {
                // A delete of many can fail half way, and a listener after any delete.
                var isRefused = error is OptimisticLockingException || (!store.HasListeners && error is not DataAccessResourceException);
                state = isVersioned && isRefused ? SaveState.NotWritten : SaveState.Unknown;
                failure = error is OptimisticLockingException ? failure ?? error : error;
            }

            foreach (var index in group)
            {
                states[index] = state;
            }
        }

        var written = all.Where((_, index) => states[index] == SaveState.Written);
        try
        {
            await Batches.FinishAsync(written, entity => store.PublishAsync(entity, call), failure).ConfigureAwait(false);
        }
        catch (DataAccessException error)
        {
            error.Batch = Batches.Outcome(all.Count, index => states[index], index => all[index]);
            throw;
        }
    }

    private static async ValueTask<bool> DeleteCheckedAsync(this EntityStore store, object entity, Call call)
    {
        var model = store.Entity.Of(entity);
        if (model.Stamps.Version is not { } version)
        {
            return await store.DeleteByIdAsync(store.IdOf(entity), null, call, model.Type).ConfigureAwait(false);
        }

        var current = version.Get(entity);
        var stored = version.Codec.ToBsonValue(current);
        var condition = Conditions.In(version.ElementName, version.Codec.IsDefault(current) ? [stored, BsonNull.Value] : [stored]);
        return await store.DeleteByIdAsync(store.IdOf(entity), condition, call, model.Type).ConfigureAwait(false)
            ? true
            : throw Batches.Conflict(model, entity, store.Collection.Name);
    }

    private static BsonValue IdOf(this EntityStore store, object entity) =>
        store.Entity.Of(entity).Id is { } member && member.Get(entity) is { } id
            ? member.Codec.ToBsonValue(id)
            : throw new ArgumentException(
                $"This {entity.GetType().Display()} has no id, so it cannot be deleted. Pass one that was saved or read.", nameof(entity));

    private static ValueTask PublishAsync(this EntityStore store, object entity, Call call) =>
        store.Entity.Of(entity).Events?.PublishAsync(entity, entity, store.Scope, call.Token) ?? default;
}
