using System.Runtime.ExceptionServices;
using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>Turns converted entities into writes, sends them in chunks, and records what became of each. It changes no entity.</summary>
/// <param name="store">The store.</param>
/// <param name="saves">The entities.</param>
/// <param name="stored">What is known of their documents.</param>
/// <param name="states">Is given the state of each, by its index.</param>
internal sealed class SaveSender(EntityStore store, List<PendingSave> saves, StoredDocuments stored, WriteState[] states)
{
    // MongoDB's own limit for a command, so that chunking adds no round trip.
    private const int ChunkSize = 100_000;

    private readonly bool _areAllNew = saves.TrueForAll(save => save.IsNew);
    private bool? _canUpsert;

    // MongoDB refuses $expr in an upsert. Under such a query filter each entity is replaced on its own, and inserted if that missed.
    private bool CanUpsert => _canUpsert ??= store.Restriction is not { } restriction || !BsonFilter.HasExpression(restriction);

    private bool SendsSingly => saves.Count == 1 || (!_areAllNew && !CanUpsert);

    /// <summary>Whether something must be known about its document before it can be converted and written.</summary>
    public bool NeedsLookUp(PendingSave save)
    {
        return save.LacksCreation || NeedsShardKey(save) || stored.WasReadInOtherForm(save) || (save.HasOtherIdForm && MayCreateSecond());

        // A replace that matches nothing can be repeated with the id in its other form. An insert or an upsert cannot.
        bool MayCreateSecond() =>
            save.IsNew || !CanUpsert || (save.Model.Stamps.Version is not null && (saves.Count > 1 || !save.HasVersion));
    }

    /// <summary>Stops at the first chunk with a failure. Within a chunk, one failure does not stop the others.</summary>
    public async ValueTask SendAsync()
    {
        foreach (var chunk in Chunks(SendsSingly ? 1 : ChunkSize))
        {
            // An earlier chunk may have moved the same document.
            if (chunk[0] != saves[0])
            {
                await stored.LookUpAsync(chunk.FindAll(NeedsShardKey)).ConfigureAwait(false);
            }

            var (whole, failure) = await SendChangesAsync(chunk).ConfigureAwait(false);
            if (whole.Count > 0 && (failure is null || store.Call.Transaction is null))
            {
                var (hasMisses, second) = await SendAsync(whole, isRepeat: false).ConfigureAwait(false);
                second = hasMisses ? await RepeatAsync(whole, second).ConfigureAwait(false) : second;
                failure ??= second;
            }

            if (failure is not null)
            {
                ExceptionDispatchInfo.Throw(failure);
            }
        }
    }

    private static bool NeedsShardKey(PendingSave save) => !save.IsNew && save.Model.ShardKey.Length > 0;

    // The server may reorder a chunk, so a second write of one document starts a new one.
    private IEnumerable<List<PendingSave>> Chunks(int size)
    {
        HashSet<BsonValue>? ids = _areAllNew || saves.Count == 1 ? null : [];
        var start = 0;
        for (var index = 0; index < saves.Count; index++)
        {
            var id = saves[index].Id ?? BsonNull.Value;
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

    // In a batch, only a stage can report a stale version. An entity whose version holds loses nothing by being saved whole.
    private bool SendsChanges(PendingSave save) => save.Kept?.Changes is not null && !stored.IsHidden(save)
        && (save.Version is null || (SendsSingly && save.Version.Expected is not null));

    private async ValueTask<(List<PendingSave> Whole, DataAccessException? Failure)> SendChangesAsync(List<PendingSave> chunk)
    {
        if (_areAllNew || chunk.FindAll(SendsChanges) is not [_, ..] tracked)
        {
            return (chunk, null);
        }

        var (left, failure) = await new ChangeSender(store, states, ReplaceOf).SendAsync(tracked).ConfigureAwait(false);
        var sent = tracked.Except(left).ToHashSet();
        return (chunk.FindAll(save => !sent.Contains(save)), failure);
    }

    // A replace that could not upsert matched nothing, and the answer does not say which.
    private async ValueTask<DataAccessException?> RepeatAsync(List<PendingSave> chunk, DataAccessException? failure)
    {
        var doubtful = chunk.FindAll(save =>
            states[save.Index] == WriteState.Written && !save.IsNew && (SendsSingly || stored.IsIdFormUnknown(save)));
        Mark(doubtful, SendsSingly ? WriteState.NotWritten : WriteState.Unknown);
        if (failure is not null && store.Call.Transaction is not null)
        {
            return failure;
        }

        var sentId = doubtful is [var sent] ? stored.IdOf(sent) : null;
        await stored.LookUpAsync(doubtful.FindAll(stored.IsIdFormUnknown)).ConfigureAwait(false);
        var missedByVersion = doubtful is [{ Version.Expected: not null } only] && Equals(stored.IdOf(only), sentId);
        var (missesAgain, second) = missedByVersion ? (true, null) : await SendAsync(doubtful, isRepeat: true).ConfigureAwait(false);
        if (!missesAgain)
        {
            return failure ?? second;
        }

        states[doubtful[0].Index] = WriteState.NotWritten;
        return Versions.Conflict(doubtful[0].Version!, store);
    }

    private async ValueTask<(bool HasMisses, DataAccessException? Failure)> SendAsync(List<PendingSave> chunk, bool isRepeat)
    {
        // The shard of a hidden document is not known, and a write to any other would store its id a second time.
        var hidden = _areAllNew ? [] : chunk.FindAll(save => NeedsShardKey(save) && stored.IsHidden(save));
        var sent = hidden.Count == 0 ? chunk : [.. chunk.Except(hidden)];
        var refusal = hidden is [var first, ..] ? RefusalOfHidden(first) : null;
        if (sent.Count == 0)
        {
            return (false, refusal);
        }

        // A transaction ends at its first error, and anything sent after that would hide the error behind another.
        var isOrdered = store.Call.Transaction is not null;
        sent = isOrdered ? [.. sent.OrderBy(save => !save.IsNew)] : sent;
        var intents = sent.ConvertAll(save => IntentOf(save, isRepeat));
        store.Call.Token.ThrowIfCancellationRequested();
        Mark(sent, WriteState.Unknown);
        var outcome = await store.SendAsync(intents, new() { IsOrdered = isOrdered }).ConfigureAwait(false);
        for (var index = 0; index < sent.Count; index++)
        {
            states[sent[index].Index] = outcome.States[index];
        }

        return (outcome.HasMisses, outcome.Failure ?? refusal);
    }

    private WriteIntent IntentOf(PendingSave save, bool isRepeat)
    {
        if (save.IsNew || (isRepeat && !CanUpsert && save.Version?.Expected is null))
        {
            return new InsertIntent(save.DocumentWith(stored.IdOf(save)));
        }

        return save.Kept is { IsMerged: true } kept ? Merges.InPlaceOf(ReplaceOf(save), kept.Entity, store) : ReplaceOf(save);
    }

    private ReplaceIntent ReplaceOf(PendingSave save)
    {
        var (id, isFirstVersion) = (stored.IdOf(save), save.Version?.Expected is null);
        var document = save.DocumentWith(id);
        var version = save.Version is null ? null : save.Version with { FailsWrite = !SendsSingly || isFirstVersion };
        return new ReplaceIntent(Query.Exactly(Conditions.Id(id!)), document)
        {
            IsUpsert = CanUpsert && (version?.FailsWrite ?? !stored.IsIdFormUnknown(save)),
            Version = version,
            ShardKey = ShardKeys.In(stored.Of(save) ?? document, save.Model),
        };
    }

    private DataAccessException RefusalOfHidden(PendingSave save) => save.Version is { Expected: not null } version
        ? Versions.Conflict(version, store)
        : DriverErrors.DuplicateKey(new("write", store.CollectionName), "Here it is the id, so give the entity another.");

    private void Mark(List<PendingSave> chunk, WriteState state) => chunk.ForEach(save => states[save.Index] = state);
}
