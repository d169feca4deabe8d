using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.ChangeStreams;

/// <summary>
/// Without a post-image, an update comes with the document that has its id by now. If the updated one has been deleted or given to
/// another tenant since, or its collection dropped, the query filters have tested the wrong document. So a second stream reads ahead for
/// those events.
/// </summary>
internal sealed class ReusedIds(EntityStore store, ReadPreference? preference) : IAsyncDisposable
{
    // A router hears from an idle shard only every few seconds, so asking it often would gain nothing.
    private static readonly TimeSpan ServerWait = TimeSpan.FromMilliseconds(2), RouterWait = TimeSpan.FromMilliseconds(200);

    private readonly Queue<ChangeEvent> _releases = [];
    private readonly Dictionary<BsonValue, ChangePosition> _latestRelease = [];
    private EventCursor? _ahead;
    private bool _isDropped;

    /// <summary>The batch without the updates whose looked-up document may be another one.</summary>
    /// <param name="batch">Has just been received.</param>
    /// <param name="start">The position before it.</param>
    public async ValueTask<List<ChangeEvent>> WithoutStaleUpdatesAsync(List<ChangeEvent> batch, ChangePosition start)
    {
        ForgetUpTo(start);
        if (batch.Exists(NeedsLookup))
        {
            if (!_isDropped)
            {
                await ReadUpToNowAsync(start).ConfigureAwait(false);
            }

            return batch.FindAll(change => !IsStale(change));
        }

        // Left behind, it would time out, or fall off the oplog.
        if (_ahead?.Position?.IsAfter(start) == false)
        {
            await DisposeAsync().ConfigureAwait(false);
        }

        return batch;
    }

    public ValueTask DisposeAsync() => Interlocked.Exchange(ref _ahead, null)?.DisposeAsync() ?? default;

    private static bool NeedsLookup(ChangeEvent change) => change is { Operation: ChangeEvent.Update, HasPreImage: false };

    private bool IsStale(ChangeEvent change) => NeedsLookup(change)
        && (_isDropped || (_latestRelease.TryGetValue(change.Id, out var release) && release.IsAfter(change.Position)));

    private async ValueTask ReadUpToNowAsync(ChangePosition start)
    {
        var now = (await store.RunForWatchAsync(new("ping", 1)).ConfigureAwait(false))["operationTime"].AsBsonTimestamp;
        _ahead ??= await OpenAsync(start).ConfigureAwait(false);
        List<ChangeEvent> releases;
        do
        {
            releases = await _ahead.ReadAsync().ConfigureAwait(false);
            foreach (var release in releases)
            {
                _isDropped |= release.Operation == ChangeEvent.Invalidate;
                _releases.Enqueue(release);
                _latestRelease[release.Id] = release.Position;
            }
        }
        while (!_isDropped && !_ahead.HasEnded && (releases.Count > 0 || _ahead.Position!.Time < now));
    }

    private ValueTask<EventCursor> OpenAsync(ChangePosition start)
    {
        var deletes = EventFilter.Is(ChangeEvent.Delete);
        var filter = store.Entity.Tenant is { } tenant ? BsonFilter.Or([deletes, EventFilter.Sets(tenant)]) : deletes;
        var options = new ChangeStreamOptions { MaxAwaitTime = store.IsBehindRouter == true ? RouterWait : ServerWait };
        return EventCursor.OpenAsync(store, filter, start, options, preference);
    }

    private void ForgetUpTo(ChangePosition position)
    {
        while (_releases.TryPeek(out var oldest) && !oldest.Position.IsAfter(position))
        {
            _releases.Dequeue();
            if (oldest.Position.Equals(_latestRelease.GetValueOrDefault(oldest.Id)))
            {
                _latestRelease.Remove(oldest.Id);
            }
        }
    }
}
