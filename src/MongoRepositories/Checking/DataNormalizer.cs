using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>Rewrites the values of a collection that are in another form, batch by batch, beside other writers.</summary>
internal sealed class DataNormalizer(EntityStore store)
{
    private const int MostAttempts = 10;

    private readonly DocumentWalk _walk = new(store.Entity);
    private readonly ScanLog _log = new(store);
    private WriteOutcome? _firstRefusal;
    private long _tooLarge, _tooBusy;

    public async ValueTask<long> RunAsync()
    {
        await foreach (var batch in StoredRow.Batches(store, Query.Exactly([]).OnPrimary()).ConfigureAwait(false))
        {
            List<Change> changes = [];
            foreach (var row in batch)
            {
                _log.Count();
                Plan(row, changes);
            }

            await WriteAsync(changes).ConfigureAwait(false);
        }

        _log.WarnOfSkipped(_tooBusy, "Others changed them each time that they were read. Run it again.");
        _log.WarnOfSkipped(_tooLarge, "Their old and new values are too large or too deep for one command. Load and save them.");
        _log.Finish();
        _firstRefusal?.ThrowIfFailed();
        return _log.Changed;
    }

    private void Plan(StoredRow row, List<Change> changes)
    {
        if (_walk.Visit(row) is not var (stored, normalized))
        {
            return;
        }

        if (GuardedUpdate.Of(stored, normalized, store) is { } update)
        {
            changes.Add(new(stored[ElementNames.Id], update));
        }
        else
        {
            _tooLarge++;
        }
    }

    private async ValueTask WriteAsync(List<Change> changes)
    {
        for (var attempt = 0; attempt < MostAttempts && changes.Count > 0; attempt++)
        {
            var outcome = await store.SendAsync([.. changes.Select(change => change.Update)], new() { IsOrdered = false })
                .ConfigureAwait(false);
            Record(outcome);

            // The server does not say which updates matched nothing. Those that did need no change when they are read again.
            var doubtful = changes.Where((_, index) => outcome.HasMisses && outcome.States[index] == WriteState.Written);
            changes = await PlanAgainAsync([.. doubtful.Select(change => change.Id)]).ConfigureAwait(false);
        }

        _tooBusy += changes.Count;
    }

    // A document that an index or a validator refuses would otherwise keep every run from those after it.
    private void Record(WriteOutcome outcome)
    {
        var canGoOn = outcome.Result is not null && store.Call.Transaction is null && !outcome.States.Contains(WriteState.Unknown);
        if (!canGoOn)
        {
            outcome.ThrowIfFailed();
        }

        _firstRefusal ??= outcome.Failure is null ? null : outcome;
        _log.Changed += outcome.Result!.ModifiedCount;
    }

    private async ValueTask<List<Change>> PlanAgainAsync(List<BsonValue> ids)
    {
        List<Change> changes = [];
        foreach (var filter in IdChunks.Of(ids))
        {
            await foreach (var batch in StoredRow.Batches(store, Query.Exactly(filter).OnPrimary()).ConfigureAwait(false))
            {
                batch.ForEach(row => Plan(row, changes));
            }
        }

        return changes;
    }

    private readonly record struct Change(BsonValue Id, UpdateIntent Update);
}
