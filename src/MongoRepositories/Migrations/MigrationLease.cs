using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace MongoRepositories.Migrations;

/// <summary>
/// Keeps the lock while migrations run, and knows when it can no longer be relied on. It uses threads of its own and no timer, as a
/// migration may starve the thread pool.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A renewal, or a stray task of a migration, may use the token after the release.")]
internal sealed class MigrationLease(MigrationHistory history, TimeSpan length, MigrationLog log)
{
    private const int RenewalsPerLease = 10;

    // The rest of the lease is the time that a cancelled migration has to stop, and the margin for the servers' clocks.
    private const double TrustedShare = 0.8;

    private readonly CancellationTokenSource _ended = new(), _interruption = new();
    private readonly Lock _confirming = new();

    // When the latest confirmed command was sent. The server began the lease no earlier than that.
    private long? _confirmedFrom;

    /// <summary>Is cancelled when the lease is lost or given up. It is never held again after that.</summary>
    public CancellationToken Ended => _ended.Token;

    private TimeSpan? Remaining
    {
        get
        {
            lock (_confirming)
            {
                return _confirmedFrom is { } sent ? (length * TrustedShare) - Stopwatch.GetElapsedTime(sent) : null;
            }
        }
    }

    /// <summary>Starts the renewals.</summary>
    /// <param name="sent">The timestamp from before the command that took the lock.</param>
    public void Keep(long sent)
    {
        Confirm(sent);
        StartThread(Watch);
    }

    /// <summary>Lets a command through only while the lease is held, and gives the token that stops it afterwards.</summary>
    public CancellationToken Admit()
    {
        var remaining = Remaining ?? throw new InvalidOperationException(
            "A migration used its template before it had the lock. Send commands in RunAsync, not in the constructor or in Name.");

        // After a pause of the whole process, a command can get here before the watching thread has woken.
        if (remaining <= TimeSpan.Zero)
        {
            End();
        }

        return Ended.IsCancellationRequested
            ? throw new OperationCanceledException("The command was not sent, as its migration no longer has the lock.", Ended)
            : _interruption.Token;
    }

    /// <summary>Frees the lock, also one that was taken by a command whose reply never came.</summary>
    public async Task ReleaseAsync()
    {
        End();
        using var grace = new CancellationTokenSource(Cleanup.Grace);
        try
        {
            await history.ReleaseAsync(grace.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (error is DataAccessException or OperationCanceledException or ObjectDisposedException)
        {
            log.NotReleased(error);
        }
    }

    private static void StartThread(ThreadStart work) => new Thread(work) { IsBackground = true, Name = "Migration lease" }.UnsafeStart();

    // A cancellation can continue the migration on the cancelling thread, so neither of the two may wait for the other.
    private void End()
    {
        if (!Ended.IsCancellationRequested)
        {
            StartThread(() =>
            {
                Ended.WaitHandle.WaitOne();
                Cancel(_interruption);
            });
            Cancel(_ended);
        }
    }

    private void Cancel(CancellationTokenSource source)
    {
        try
        {
            source.Cancel();
        }
        catch (AggregateException error)
        {
            // On one of our threads, this would end the process.
            log.CallbackFailed(error);
        }
    }

    private void Watch()
    {
        var interval = length / RenewalsPerLease;
        while (Remaining is { Ticks: > 0 } remaining)
        {
            if (Ended.WaitHandle.WaitOne(remaining < interval ? remaining : interval))
            {
                return;
            }

            // Each on its own thread, so that one which hangs on a dead connection holds up neither the next one nor the cancellation.
            if (remaining > interval)
            {
                StartThread(Renew);
            }
        }

        End();
    }

    private void Renew()
    {
        var sent = Stopwatch.GetTimestamp();
        try
        {
            if (Blocking.Run(() => history.RenewAsync(Ended)))
            {
                Confirm(sent);
            }
            else
            {
                End();
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            if (!Ended.IsCancellationRequested)
            {
                log.NotRenewed(error);
            }
        }
    }

    private void Confirm(long sent)
    {
        lock (_confirming)
        {
            _confirmedFrom = Math.Max(sent, _confirmedFrom ?? sent);
        }
    }
}
