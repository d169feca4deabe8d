using System.Runtime.ExceptionServices;
using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Writing;

/// <summary>The deletes that are given entities, and so check versions and publish events.</summary>
internal static class EntityDeletes
{
    public static async ValueTask<bool> DeleteEntityAsync(this EntityStore store, object entity)
    {
        ArgumentNullException.ThrowIfNull(entity);
        var (model, id) = (store.Entity.Of(entity), store.IdOf(entity));
        var target = store.BelongsElsewhere(model) ? (await store.StoresOfAsync([(model, id)]).ConfigureAwait(false))[0] : store;
        var stored = await target.AsStoredAsync(id, entity).ConfigureAwait(false);
        var deleted = await target.DeleteCheckedAsync(entity, stored, store.EventsOfDeleted(entity)).ConfigureAwait(false);
        await Publication.PublishAsync(store, entity, entity).ConfigureAwait(false);
        return deleted;
    }

    public static async ValueTask DeleteEntitiesAsync<T>(this EntityStore store, IEnumerable<T> entities)
    {
        var all = Batches.Of(entities);
        var ids = await store.AsStoredAsync(all.ConvertAll(entity => (store.IdOf(entity), (object?)entity))).ConfigureAwait(false);
        if (await store.TryDeleteTogetherAsync(all, ids).ConfigureAwait(false))
        {
            return;
        }

        var states = new WriteState[all.Count];
        var isVersioned = all.Exists(entity => store.Entity.Of(entity).Stamps.Version is not null);
        var events = store.EventsOfDeleted(all, ids);
        var hasDeleted = false;
        Exception? failure = null;
        var groups = Enumerable.Range(0, all.Count).GroupBy(CommandOf);
        foreach (var group in groups.TakeWhile(_ => failure is null or OptimisticLockingException))
        {
            var state = WriteState.Written;
            try
            {
                await DeleteAsync(group).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                state = StateAfter(error, group);
                failure = error is OptimisticLockingException ? failure ?? error : error;
            }

            group.ToList().ForEach(index => states[index] = state);
        }

        var written = all.Where((_, index) => states[index] == WriteState.Written);
        try
        {
            await Announcements.MakeAllAsync(written, one => Publication.PublishAsync(store, one, one), failure).ConfigureAwait(false);
        }
        catch (DataAccessException error)
        {
            error.Batch = Batches.Outcome(states, index => all[index]);
            throw;
        }

        // Only a delete of its own tells whether an entity's version matched. One with stored events has a transaction of its own.
        bool IsAlone(int index) => isVersioned || events?.ContainsKey(ids[index]) == true;

        // Each class has its own listeners.
        object CommandOf(int index) => IsAlone(index) ? ids[index] : ListenedType(index);

        Type ListenedType(int index) => store.HasListeners ? all[index].GetType() : store.Entity.Type;

        WriteState StateAfter(Exception error, IEnumerable<int> group)
        {
            // Any other error may be that of a listener, after the delete.
            if (error is not OptimisticLockingException && store.HasListeners)
            {
                return WriteState.Unknown;
            }

            var isOneCommand = !hasDeleted && store.DeleteOverride is null
                && store.WithIds(group.Select(index => ids[index])).Count() == 1;
            return isOneCommand && CommandRefusals.WroteNothing(error)
                ? WriteState.NotWritten
                : WriteOutcome.StateAfter(error, isOneDocument: IsAlone(group.First()));
        }

        Task DeleteAsync(IEnumerable<int> group) => IsAlone(group.First())
            ? store.DeleteCheckedAsync(all[group.First()], ids[group.First()], events?.GetValueOrDefault(ids[group.First()])).AsTask()
            : DeleteUncheckedAsync([.. group]);

        async Task DeleteUncheckedAsync(List<int> group)
        {
            var own = group.ConvertAll(index => ids[index]);

            // Listeners and an override must hear of a delete once, so they get the one that cannot miss.
            var isHeard = store.HasListeners || store.DeleteOverride is not null;
            if (!isHeard && store.LikelyKeysOf(group.Select(index => all[index])) is { } keys)
            {
                if (await store.DeleteByStoredIdsAsync(own, Query.Exactly(keys)).ConfigureAwait(false) >= own.Distinct().Count())
                {
                    return;
                }

                hasDeleted = true;
            }

            await store.DeleteByStoredIdsAsync(own, type: ListenedType(group[0])).ConfigureAwait(false);
        }
    }

    // Listeners, an override and events must each hear of exactly the entities that this call has deleted, even in a race.
    private static async ValueTask<bool> TryDeleteTogetherAsync(this EntityStore store, List<object> all, List<BsonValue> ids)
    {
        var isHeard = store.HasListeners || store.DeleteOverride is not null;
        if (all.Count < VersionedDeletes.FewestEntities || isHeard || store.Entity.ShardKey.Length > 0
            || !all.TrueForAll(entity => store.Entity.Of(entity) is { Stamps.Version: not null, Events: null })
            || ids.Distinct().Count() < ids.Count)
        {
            return false;
        }

        var deletes = new VersionedDeletes(store, [.. ids.Zip(all, (id, entity) => (id, store.VersionOf(entity)!))]);
        var isDone = await deletes.TryDeleteAsync().ConfigureAwait(false);
        if (deletes.Failure is { } failure)
        {
            failure.Batch = Batches.Outcome(deletes.States, index => all[index]);
            ExceptionDispatchInfo.Throw(failure);
        }

        return isDone;
    }

    private static VersionCheck? VersionOf(this EntityStore store, object entity)
    {
        var model = store.Entity.Of(entity);
        return model.Stamps.Version is { } version
            ? new VersionCheck(model, model.Id!.Get(entity), version, version.Codec.ToBsonValue(version.Get(entity)))
            : null;
    }

    private static async ValueTask<bool> DeleteCheckedAsync(this EntityStore store, object entity, BsonValue id, IPendingEvents? events)
    {
        var (model, check) = (store.Entity.Of(entity), store.VersionOf(entity));
        var deleted = await store.DeleteByStoredIdAsync(id, check, model.Type, store.LikelyKeysOf([entity]), events).ConfigureAwait(false);
        return deleted || check is null ? deleted : throw Versions.Conflict(check, store);
    }

    private static BsonValue IdOf(this EntityStore store, object entity) =>
        store.Entity.Of(entity).Id is { } member && member.Get(entity) is { } id
            ? member.Codec.ToBsonValue(id)
            : throw new ArgumentException(
                $"This {entity.GetType().Display()} has no id, so it cannot be deleted. Pass one that was saved or read.", nameof(entity));
}
