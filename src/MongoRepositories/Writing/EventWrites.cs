using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Writing;

/// <summary>Makes a write and the storing of its events atomic. No listener runs in here, so a retry repeats none.</summary>
internal static class EventWrites
{
    /// <summary>Null unless the registration stores events, and these entities have some.</summary>
    public static IPendingEvents? EventsOf(this EntityStore store, List<PendingSave> saves) =>
        store.Call.Scope.Runtime.EventStore?.Collect(store, saves.Select(save => new EventOwner(save.Entity, save.Given)));

    /// <inheritdoc cref="EventsOf(EntityStore, List{PendingSave})"/>
    public static IPendingEvents? EventsOfDeleted(this EntityStore store, object entity) =>
        store.Call.Scope.Runtime.EventStore?.Collect(store, [new(entity, entity)]);

    /// <summary>The same for each document of a batch that has some, by its id.</summary>
    public static Dictionary<BsonValue, IPendingEvents>? EventsOfDeleted(this EntityStore store, List<object> entities, List<BsonValue> ids)
    {
        if (store.Call.Scope.Runtime.EventStore is not { } outbox)
        {
            return null;
        }

        Dictionary<BsonValue, IPendingEvents> byId = [];
        foreach (var same in ids.Zip(entities).GroupBy(pair => pair.First, pair => new EventOwner(pair.Second, pair.Second)))
        {
            if (outbox.Collect(store, same) is { } events)
            {
                byId[same.Key] = events;
            }
        }

        return byId;
    }

    public static ValueTask SaveWithAsync(this EntityStore store, IPendingEvents events, List<SaveSender> senders, WriteState[] states)
    {
        Func<SaveSender, ValueTask> send = store.Call.Transaction is null ? one => one.SendAnewAsync(events) : one => one.SendAsync();
        return WriteAsync(store.Call, events, states, index => states[index] == WriteState.Written, async () =>
        {
            foreach (var sender in senders)
            {
                await send(sender).ConfigureAwait(false);
            }
        });
    }

    /// <summary>Without a version, it is no failure that a delete finds nothing, and its events are stored.</summary>
    public static async ValueTask<long> DeleteWithAsync(
        this EntityStore store, IPendingEvents events, bool isVersioned, Func<ValueTask<long>> send)
    {
        var (states, deleted) = (new WriteState[1], 0L);
        await WriteAsync(store.Call, events, states, _ => states[0] == WriteState.Written, async () =>
        {
            deleted = await send().ConfigureAwait(false);
            states[0] = deleted > 0 || !isVersioned ? WriteState.Written : WriteState.NotWritten;
        }).ConfigureAwait(false);
        return deleted;
    }

    private static async ValueTask WriteAsync(
        CallContext call, IPendingEvents events, WriteState[] states, Func<int, bool> isWritten, Func<ValueTask> send)
    {
        await events.PrepareAsync().ConfigureAwait(false);
        if (call.Transaction is { } callers)
        {
            await JoinAsync(callers, states, send, () => events.StoreAsync(isWritten)).ConfigureAwait(false);
            return;
        }

        call.Runner.NoteWrite();
        var concern = call.Scope.Database.Settings.WriteConcern;
        var options = new TransactionOptions(writeConcern: concern is { IsServerDefault: false } ? concern : null);
        await new MongoTransactions(call.Scope.Handle).RunAsync(AttemptAsync, options, call.Token).ConfigureAwait(false);

        async Task AttemptAsync(CancellationToken token)
        {
            call.Transaction!.OnAbort(inDoubt => Array.Fill(states, inDoubt ? WriteState.Unknown : WriteState.NotWritten));
            await send().ConfigureAwait(false);
            await events.StoreAsync(isWritten).ConfigureAwait(false);
        }
    }

    // The caller may catch an exception and commit. What was written by then must have its events.
    private static async ValueTask JoinAsync(Transaction transaction, WriteState[] states, Func<ValueTask> send, Func<ValueTask> store)
    {
        try
        {
            await send().ConfigureAwait(false);
        }
        catch (Exception error) when (states.Contains(WriteState.Unknown))
        {
            Forbid(error);
            throw;
        }
        catch (Exception) when (transaction.Failure is null && states.Contains(WriteState.Written))
        {
            await StoreAsync().ConfigureAwait(false);
            throw;
        }

        await StoreAsync().ConfigureAwait(false);

        async ValueTask StoreAsync()
        {
            try
            {
                await store().ConfigureAwait(false);
            }
            catch (Exception error)
            {
                Forbid(error);
                throw;
            }
        }

        void Forbid(Exception cause) => transaction.ForbidCommit(new("An entity was written without its domain events.", cause));
    }
}
