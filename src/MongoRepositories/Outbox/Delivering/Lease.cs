using System.Diagnostics;

namespace MongoRepositories.Outbox;

/// <summary>
/// The claim on a queue, which is renewed until it is disposed. The server's clock decides when it ends. This process only measures how
/// long ago it asked for the last renewal, and so gives up no later than another may take over.
/// </summary>
internal sealed class Lease : IAsyncDisposable
{
    private const int RenewalsPerDuration = 3;

    private readonly RegisteredOutbox _outbox;
    private readonly CancellationTokenSource _lost = new();
    private readonly PeriodicTimer _timer;
    private Task _renewing = Task.CompletedTask;

    public Lease(RegisteredOutbox outbox)
    {
        _outbox = outbox;
        _timer = new(Duration / RenewalsPerDuration);
        _lost.CancelAfter(Duration);
    }

    /// <summary>Is cancelled when another dispatcher may have the queue.</summary>
    public CancellationToken Lost => _lost.Token;

    private TimeSpan Duration => _outbox.Options.LeaseDuration;

    private QueueCollection Queues => _outbox.Queues(Dispatcher.Method, Lost);

    public async ValueTask<EntityQueue?> ClaimAsync(EntityKey entity)
    {
        var queue = await Queues.ClaimAsync(entity, Duration).ConfigureAwait(false);
        if (queue is not null)
        {
            _renewing = KeepRenewingAsync(queue);
        }

        return queue;
    }

    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _lost.Dispose();
    }

    private async Task KeepRenewingAsync(EntityQueue queue)
    {
        while (await _timer.WaitForNextTickAsync().ConfigureAwait(false) && !Lost.IsCancellationRequested)
        {
            try
            {
                var asked = Stopwatch.GetTimestamp();
                var isHeld = await Queues.RenewAsync(queue, Duration).ConfigureAwait(false);
                var left = Duration - Stopwatch.GetElapsedTime(asked);
                _lost.CancelAfter(isHeld && left > TimeSpan.Zero ? left : TimeSpan.Zero);
            }
            catch (DataAccessException)
            {
                // The next renewal may still be in time.
            }
        }
    }
}
