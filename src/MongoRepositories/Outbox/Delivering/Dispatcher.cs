using System.Collections.Concurrent;
using System.Diagnostics;

namespace MongoRepositories.Outbox;

/// <summary>Tells the queues of new events, and gives a turn to each queue that is due.</summary>
internal sealed class Dispatcher(RegisteredOutbox outbox, HandlerCalls handlers, OutboxLog log)
{
    public const string Method = "Deliver";

    private const int MostNewEvents = 500, MostQueues = 100;

    private readonly ConcurrentDictionary<EntityKey, bool> _running = [];

    /// <summary>Runs until it is stopped, and then waits for the running handlers.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        Activity.Current = null;
        using var slots = new SemaphoreSlim(outbox.Options.MaxConcurrency);
        while (!stopping.IsCancellationRequested)
        {
            var pause = outbox.Options.PollInterval;
            try
            {
                await QueueNewEventsAsync(stopping).ConfigureAwait(false);
                pause = await StartDueTurnsAsync(slots, stopping).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                log.Interrupted(error, stopping);
            }

            await outbox.SleepAsync(pause, stopping).ConfigureAwait(false);
        }

        for (var slot = 0; slot < outbox.Options.MaxConcurrency; slot++)
        {
            await slots.WaitAsync(CancellationToken.None).ConfigureAwait(false);
        }
    }

    // An event stays new until its queue knows of it, so a crash between the two writes only repeats the first.
    private async Task QueueNewEventsAsync(CancellationToken stopping)
    {
        var events = outbox.Events(Method, stopping);
        var found = await events.NewAsync(MostNewEvents).ConfigureAwait(false);
        if (found.Count > 0)
        {
            await outbox.Queues(Method, stopping).SignalAsync(found.Select(one => one.Entity).Distinct()).ConfigureAwait(false);
            await events.MarkAsQueuedAsync(found.Select(one => one.Id)).ConfigureAwait(false);
        }

        if (found.Count == MostNewEvents)
        {
            outbox.Wake();
        }
    }

    /// <summary>Gives the time until it is worth looking again.</summary>
    private async Task<TimeSpan> StartDueTurnsAsync(SemaphoreSlim slots, CancellationToken stopping)
    {
        var poll = outbox.Options.PollInterval;
        foreach (var (entity, wait) in await outbox.Queues(Method, stopping).NextAsync(MostQueues).ConfigureAwait(false))
        {
            if (wait > TimeSpan.Zero)
            {
                return wait < poll ? wait : poll;
            }

            if (!_running.ContainsKey(entity))
            {
                await slots.WaitAsync(stopping).ConfigureAwait(false);
                _running[entity] = true;
                _ = TakeTurnAsync(entity, slots, stopping);
            }
        }

        return poll;
    }

    private async Task TakeTurnAsync(EntityKey entity, SemaphoreSlim slots, CancellationToken stopping)
    {
        try
        {
            await QueueTurn.TakeAsync(outbox, handlers, log, entity, stopping).ConfigureAwait(false);
            _running.TryRemove(entity, out _);
            outbox.Wake();
        }
        catch (Exception error)
        {
            // Waking the dispatcher now would have it spin for as long as the server refuses.
            _running.TryRemove(entity, out _);
            log.Interrupted(error, stopping);
        }
        finally
        {
            slots.Release();
        }
    }
}
