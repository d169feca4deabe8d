namespace MongoRepositories.Writing;

/// <summary>Sends the changes of tracked entities. One whose document does not match is left to be saved whole.</summary>
/// <param name="store">The store.</param>
/// <param name="states">Is given the state of each entity, by its index.</param>
/// <param name="replaceOf">The replace that would save an entity, for its version and its shard key.</param>
internal sealed class ChangeSender(EntityStore store, WriteState[] states, Func<PendingSave, ReplaceIntent> replaceOf)
{
    private DataAccessException? _failure;

    private bool HasEnded => _failure is not null && store.Call.Transaction is not null;

    /// <summary>Gives the entities that must still be saved, and the first failure.</summary>
    public async ValueTask<(List<PendingSave> Left, DataAccessException? Failure)> SendAsync(List<PendingSave> saves)
    {
        List<PendingSave> left = [];
        var doubtful = await SendAsync(saves, isGuarded: true).ConfigureAwait(false);
        foreach (var save in doubtful.TakeWhile(_ => !HasEnded))
        {
            // The server does not say which write of a batch matched nothing, and setting the same values again is harmless.
            var isMissed = saves.Count == 1 || (await SendAsync([save], isGuarded: true).ConfigureAwait(false)).Count > 0;
            if (isMissed && save.Kept!.Changes is { Guard.ElementCount: > 0 })
            {
                isMissed = (await SendAsync([save], isGuarded: false).ConfigureAwait(false)).Count > 0;
            }

            if (isMissed)
            {
                left.Add(save);
            }
        }

        return (left, _failure);
    }

    // Gives those that may have matched nothing.
    private async ValueTask<List<PendingSave>> SendAsync(List<PendingSave> saves, bool isGuarded)
    {
        var intents = saves.ConvertAll<WriteIntent>(save => IntentOf(save, isGuarded));
        store.Call.Token.ThrowIfCancellationRequested();
        saves.ForEach(save => states[save.Index] = WriteState.Unknown);
        var outcome = await store.SendAsync(intents, new() { IsOrdered = store.Call.Transaction is not null }).ConfigureAwait(false);
        _failure ??= outcome.Failure;
        outcome.NoteDuplicateKeys(saves);
        List<PendingSave> doubtful = [];
        foreach (var (save, state) in saves.Zip(outcome.States))
        {
            var mayHaveMissed = state == WriteState.Written && outcome.HasMisses;
            states[save.Index] = !mayHaveMissed ? state : saves.Count == 1 ? WriteState.NotWritten : WriteState.Unknown;
            if (mayHaveMissed)
            {
                doubtful.Add(save);
            }
        }

        return doubtful;
    }

    private UpdateIntent IntentOf(PendingSave save, bool isGuarded)
    {
        var (changes, target) = (save.Kept!.Changes!, Query.Exactly(Conditions.Id(save.Kept.TrackedId!)));
        var replace = replaceOf(save) with { IsUpsert = false, Target = target };
        return isGuarded
            ? Merges.Like(replace with { Target = target.And(changes.Guard) }, changes.Update)
            : Merges.Like(replace, changes.UnguardedUpdate);
    }
}
