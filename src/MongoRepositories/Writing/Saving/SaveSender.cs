using System.Runtime.ExceptionServices;
using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>Sends the writes of converted entities in chunks, repeats those that need it, and records what became of each.</summary>
/// <param name="store">The store.</param>
/// <param name="saves">The entities.</param>
/// <param name="stored">What is known of their documents.</param>
/// <param name="states">Is given the state of each, by its index.</param>
internal sealed class SaveSender(EntityStore store, List<PendingSave> saves, StoredDocuments stored, WriteState[] states)
{
    // MongoDB's own limit for a command, so that chunking adds no round trip.
    private const int ChunkSize = 100_000;

    // Each repeat but the first follows a move by another writer.
    private const int MostRepeats = 10;

    private readonly SaveWrites _writes = new(store, saves, stored);

    // The server ends a transaction at its first error, and anything sent after that would hide the error behind another.
    private bool HasTransactionFailed => store.Call.Transaction?.Failure is not null;

    /// <summary>Whether something must be known about its document before it can be converted and written.</summary>
    public bool NeedsLookUp(PendingSave save) => _writes.NeedsLookUp(save);

    /// <summary>Stops at the first chunk with a failure. Within a chunk, one refusal does not stop the others.</summary>
    public async ValueTask SendAsync()
    {
        foreach (var chunk in Chunks(_writes.AreSentSingly ? 1 : ChunkSize))
        {
            // An earlier chunk may have moved the same document, or raised its version.
            if (chunk[0] != saves[0])
            {
                await stored.LookUpAsync(chunk.FindAll(_writes.NeedsFreshLookUp)).ConfigureAwait(false);
            }

            DataAccessException? failure = null;
            foreach (var part in _writes.WithMovesAlone(chunk))
            {
                var next = await SendPartAsync(part).ConfigureAwait(false);
                failure = HasTransactionFailed ? next ?? failure : failure ?? next;
                if (HasTransactionFailed || next is DataAccessResourceException)
                {
                    break;
                }
            }

            if (failure is not null)
            {
                ExceptionDispatchInfo.Throw(failure);
            }
        }
    }

    /// <summary>Sends in a transaction that began after the entities were converted, and so relies on nothing read before it.</summary>
    public async ValueTask SendAnewAsync(IPendingEvents events)
    {
        var current = new StoredDocuments(store);
        if (saves.Exists(save => save.NumberedAsFirst is not null))
        {
            // A duplicate key would end the transaction, so it cannot be left to show that another writer came first.
            await new SaveNumbers(store, current).YieldToStoredAsync(saves).ConfigureAwait(false);
            events.ConvertAgain();
        }

        var sender = new SaveSender(store, saves, current, states);
        await current.LookUpAsync(saves.FindAll(sender.NeedsLookUp)).ConfigureAwait(false);
        await sender.SendAsync().ConfigureAwait(false);
    }

    // The server may reorder a chunk, so a second write of one document starts a new one.
    private IEnumerable<List<PendingSave>> Chunks(int size)
    {
        HashSet<BsonValue>? ids = _writes.AreAllNew || saves.Count == 1 ? null : new(Math.Min(saves.Count, size));
        var start = 0;
        for (var index = 0; index < saves.Count; index++)
        {
            var id = ids is null ? BsonNull.Value : saves[index].Id ?? BsonNull.Value;
            if (ids?.Add(id) == false || index - start == size)
            {
                yield return saves[start..index];
                start = index;
                ids?.Clear();
                ids?.Add(id);
            }
        }

        if (start < saves.Count)
        {
            yield return start == 0 ? saves : saves[start..];
        }
    }

    private async ValueTask<DataAccessException?> SendPartAsync(List<PendingSave> part)
    {
        var (whole, failure) = await SendChangesAsync(part).ConfigureAwait(false);
        if (whole.Count == 0 || (failure is not null && store.Call.Transaction is not null))
        {
            return failure;
        }

        var sending = whole.Exists(_writes.IsGuardedAtOnce) ? SendGuardedAsync(whole) : SendWholeAsync(whole);
        var second = await sending.ConfigureAwait(false);
        return failure ?? second;
    }

    private async ValueTask<DataAccessException?> SendGuardedAsync(List<PendingSave> whole)
    {
        var (left, failure) = await new GuardedSender(store, _writes, stored, states).SendAsync(whole).ConfigureAwait(false);
        return left.Count == 0 ? failure : await SendWholeAsync(left).ConfigureAwait(false) ?? failure;
    }

    private async ValueTask<DataAccessException?> SendWholeAsync(List<PendingSave> whole)
    {
        var (hasMisses, failure) = await SendAsync(whole, isRepeat: false).ConfigureAwait(false);
        return hasMisses ? await RepeatMissesAsync(whole, failure).ConfigureAwait(false) : failure;
    }

    private async ValueTask<(List<PendingSave> Whole, DataAccessException? Failure)> SendChangesAsync(List<PendingSave> chunk)
    {
        if (_writes.AreAllNew || chunk.FindAll(_writes.SendsChanges) is not [_, ..] tracked)
        {
            return (chunk, null);
        }

        var (left, failure) = await new ChangeSender(store, states, _writes.ReplaceOf).SendAsync(tracked).ConfigureAwait(false);
        var sent = tracked.Except(left).ToHashSet();
        return (chunk.FindAll(save => !sent.Contains(save)), failure);
    }

    // A replace that could not upsert matched nothing, and the answer does not say which.
    private async ValueTask<DataAccessException?> RepeatMissesAsync(List<PendingSave> doubtful, DataAccessException? failure)
    {
        for (var repeats = 0; ; repeats++)
        {
            doubtful = doubtful.FindAll(save => states[save.Index] == WriteState.Written && _writes.MayMiss(save));
            Mark(doubtful, _writes.AreSentSingly ? WriteState.NotWritten : WriteState.Unknown);
            if (HasTransactionFailed || repeats == MostRepeats)
            {
                return failure ?? KeepsMoving();
            }

            if (failure is null && saves is [{ Version: null } only] && _writes.CanBeGuarded(only))
            {
                return await SendGuardedAsync(saves).ConfigureAwait(false);
            }

            var unmoved = await LookUpAgainAsync(doubtful).ConfigureAwait(false);
            if (_writes.AreSentSingly && unmoved is [{ Version: { Expected: not null } stale }])
            {
                return Versions.Conflict(stale, store);
            }

            // One that is still where it was sent has been written, and a repeat would take its own version for a conflict.
            var written = _writes.AreSentSingly ? [] : unmoved.FindAll(save => save.Version is not null);
            Mark(written, WriteState.Written);
            doubtful = [.. doubtful.Except(written)];
            var (hasMisses, next) = await SendAsync(doubtful, isRepeat: true).ConfigureAwait(false);
            failure = HasTransactionFailed ? next : failure ?? next;
            if (!hasMisses)
            {
                return failure;
            }
        }
    }

    /// <summary>Gives those whose document is not elsewhere than it was thought to be.</summary>
    private async ValueTask<List<PendingSave>> LookUpAgainAsync(List<PendingSave> missed)
    {
        var places = missed.ConvertAll(stored.PlaceOf);
        var uncertain = missed.FindAll(save => stored.IsIdFormUnknown(save) || SaveWrites.NeedsShardKey(save));
        await stored.LookUpAsync(uncertain).ConfigureAwait(false);
        return [.. missed.Where((save, index) => stored.PlaceOf(save).Equals(places[index]))];
    }

    private async ValueTask<(bool HasMisses, DataAccessException? Failure)> SendAsync(List<PendingSave> chunk, bool isRepeat)
    {
        var refused = _writes.AreAllNew ? [] : chunk.FindAll(_writes.IsKnownToFail);
        var sent = refused.Count == 0 ? chunk : [.. chunk.Except(refused)];
        foreach (var save in refused)
        {
            save.DuplicateKey = _writes.RefusalOf(save) as DuplicateKeyException;
        }

        var refusal = refused is [var first, ..] ? _writes.RefusalOf(first) : null;
        if (sent.Count == 0)
        {
            return (false, refusal);
        }

        sent = store.Call.Transaction is null ? sent : [.. sent.OrderBy(save => !save.IsInserted)];
        var intents = sent.ConvertAll(save => _writes.IntentOf(save, isRepeat));
        var outcome = await WriteAsync(sent, intents).ConfigureAwait(false);
        var failure = outcome.Failure is null ? null : await RepeatOvertakenAsync(sent, intents, outcome).ConfigureAwait(false);
        return (outcome.HasMisses, failure ?? refusal);
    }

    /// <summary>Repeats the first saves that another caller's may have overtaken, and gives the failure that is left.</summary>
    private async ValueTask<DataAccessException?> RepeatOvertakenAsync(
        List<PendingSave> sent, List<WriteIntent> intents, WriteOutcome outcome)
    {
        var indexes = outcome.Duplicates.Where(index => store.MayLoseRace(intents[index]) || StandsForUpsert(index)).Order().ToList();
        if (indexes.Count == 0)
        {
            return outcome.Failure;
        }

        var losers = indexes.ConvertAll(index => sent[index]);
        await new SaveNumbers(store, stored).YieldToStoredAsync(losers).ConfigureAwait(false);
        var again = await WriteAsync(losers, losers.ConvertAll(save => _writes.IntentOf(save, isRepeat: false))).ConfigureAwait(false);
        if (again.HasMisses)
        {
            Mark(losers, WriteState.NotWritten);
            return outcome.Failure;
        }

        // The repeat has the true reason of each loser, such as a conflict. It is the first failure unless another came before.
        var other = outcome.FailureWithout([.. indexes]);
        var firstFailed = Enumerable.Range(0, sent.Count).FirstOrDefault(index => states[sent[index].Index] != WriteState.Written);
        return indexes.Contains(firstFailed) ? again.Failure ?? other : other ?? again.Failure;

        bool StandsForUpsert(int index) => intents[index] is InsertIntent && !sent[index].IsNew && store.Call.Transaction is null;
    }

    private async ValueTask<WriteOutcome> WriteAsync(List<PendingSave> sent, List<WriteIntent> intents)
    {
        store.Call.Token.ThrowIfCancellationRequested();
        Mark(sent, WriteState.Unknown);
        var outcome = await store.SendAsync(intents, new() { IsOrdered = store.Call.Transaction is not null }).ConfigureAwait(false);
        outcome.NoteDuplicateKeys(sent);
        for (var index = 0; index < sent.Count; index++)
        {
            states[sent[index].Index] = outcome.States[index];
        }

        return outcome;
    }

    private DataAccessException KeepsMoving() => new(
        $"The write on collection '{store.CollectionName}' failed: other writers kept changing the document's shard key. Try again.")
    { IsTransient = true };

    private void Mark(List<PendingSave> chunk, WriteState state) => chunk.ForEach(save => states[save.Index] = state);
}
