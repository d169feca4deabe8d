using System.Text;
using MongoDB.Bson;

namespace MongoRepositories.Outbox;

/// <summary>Delivers the first events of one entity in order, under a lease. It stops at one that fails.</summary>
internal sealed class QueueTurn(RegisteredOutbox outbox, HandlerCalls handlers, OutboxLog log, EntityQueue queue, CancellationToken lost)
{
    // An entity with a long backlog then lets the others go first.
    private const int MostEvents = 50;

    private const int LongestError = 2000;

    // A shutdown does not cancel these, so that what a handler has done is recorded.
    private readonly EventCollection _events = outbox.Events(Dispatcher.Method, lost);
    private readonly QueueCollection _queues = outbox.Queues(Dispatcher.Method, lost);

    private OutboxOptions Options => outbox.Options;

    public static async Task TakeAsync(
        RegisteredOutbox outbox, HandlerCalls handlers, OutboxLog log, EntityKey entity, CancellationToken stopping)
    {
        var lease = new Lease(outbox);
        await using (lease.ConfigureAwait(false))
        {
            if (await lease.ClaimAsync(entity).ConfigureAwait(false) is { } queue)
            {
                await new QueueTurn(outbox, handlers, log, queue, lease.Lost).RunAsync(stopping).ConfigureAwait(false);
            }
        }
    }

    // The round trip replaces half a surrogate pair, which could not be stored.
    private static string Describe(Exception error)
    {
        var text = $"{error.GetType()}: {error.Message}";
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text, 0, Math.Min(text.Length, LongestError)));
    }

    private async Task RunAsync(CancellationToken stopping)
    {
        var first = await _events.FirstAsync(queue.Entity, MostEvents).ConfigureAwait(false);
        foreach (var (id, type) in first.TakeWhile(_ => !stopping.IsCancellationRequested))
        {
            if (!await TryDeliverAsync(id, type, stopping).ConfigureAwait(false))
            {
                return;
            }
        }

        var isEmpty = first.Count < MostEvents && !stopping.IsCancellationRequested;
        if (!isEmpty || !await _queues.TryDeleteAsync(queue).ConfigureAwait(false))
        {
            await _queues.ReleaseAsync(queue, TimeSpan.Zero).ConfigureAwait(false);
        }
    }

    /// <summary>If it gives false, the queue is no longer this turn's.</summary>
    private async Task<bool> TryDeliverAsync(Guid id, string type, CancellationToken stopping)
    {
        var attempt = queue.EventId == id ? queue.Attempts + 1 : 1;
        if (attempt > Options.MaxAttempts)
        {
            await _queues.ParkAsync(queue).ConfigureAwait(false);
            log.Parked(id, type, queue.Attempts, error: null);
            return false;
        }

        if (!await _queues.BeginAttemptAsync(queue, id, type, attempt, Options.LeaseDuration).ConfigureAwait(false))
        {
            return false;
        }

        // A majority has that write, and so every earlier one. An event that is still there can no longer be rolled back.
        if (await _events.FindAsync(id).ConfigureAwait(false) is not { } document)
        {
            return true;
        }

        try
        {
            await HandleAsync(document, attempt, stopping).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            await RecordFailureAsync(id, type, attempt, error, stopping).ConfigureAwait(false);
            return false;
        }

        await _events.DeleteAsync(id).ConfigureAwait(false);
        return true;
    }

    private async Task HandleAsync(BsonDocument document, int attempt, CancellationToken stopping)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping, lost);
        var handling = Task.Run(() => handlers.RunAsync(StoredEvent.From(document), attempt, ending.Token), CancellationToken.None);
        await handling.WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (stopping.IsCancellationRequested && !handling.IsCompletedSuccessfully)
        {
            // A shutdown is no attempt. That is recorded at once, as the host may not wait for the handler.
            Task takingBack = _queues.SetAttemptsAsync(queue, attempt - 1).AsTask();
            await takingBack.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await handling.ConfigureAwait(false);
    }

    private async Task RecordFailureAsync(Guid id, string type, int attempt, Exception error, CancellationToken stopping)
    {
        if (stopping.IsCancellationRequested)
        {
            await _queues.ReleaseAsync(queue, TimeSpan.Zero).ConfigureAwait(false);
        }
        else if (attempt < Options.MaxAttempts)
        {
            log.Failed(id, type, attempt, error);
            await _queues.ReleaseAsync(queue, Options.DelayAfter(attempt), Describe(error)).ConfigureAwait(false);
        }
        else
        {
            await _queues.ParkAsync(queue, Describe(error)).ConfigureAwait(false);
            log.Parked(id, type, attempt, error);
        }
    }
}
