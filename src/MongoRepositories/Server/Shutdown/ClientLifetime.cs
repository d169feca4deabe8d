using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>
/// Knows what is running and open on a client that the library made, and ends that before the client is closed. The driver would
/// leave waiting calls waiting for ever, and tell the server nothing.
/// </summary>
internal sealed class ClientLifetime : IDisposable
{
    private readonly CancellationTokenSource _interruption = new();
    private readonly BackgroundCloser _closer = new();
    private int _runningCommands, _runningTransactions, _isClosing;

    public ClientLifetime() => Interrupted = _interruption.Token;

    /// <summary>Is cancelled when running calls have had their time to finish.</summary>
    public CancellationToken Interrupted { get; }

    public OpenResources Cursors { get; } = new();

    public OpenResources Transactions { get; } = new();

    private bool IsClosing => Volatile.Read(ref _isClosing) == 1;

    /// <summary>Counts a use as running, or refuses it. A transaction that has begun may go on until the interruption.</summary>
    public void Begin(UseKind kind)
    {
        Interlocked.Increment(ref Running(kind));
        if (kind == UseKind.CommandInTransaction ? Interrupted.IsCancellationRequested : IsClosing)
        {
            End(kind);
            throw new ObjectDisposedException(
                nameof(MongoClient),
                "The container has been disposed, so the command was not sent. Await every call before you dispose it.");
        }
    }

    public void End(UseKind kind) => Interlocked.Decrement(ref Running(kind));

    /// <summary>Gives a transaction back to its caller, who must not use its session while it is being aborted here.</summary>
    public async ValueTask ReleaseAsync(OpenResource transaction)
    {
        if (Interrupted.IsCancellationRequested)
        {
            await _closer.CloseAsync(transaction).ConfigureAwait(false);
        }

        transaction.Release();
    }

    // No step waits through the thread pool, which blocking callers may have used up.
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isClosing, 1) == 1)
        {
            return;
        }

        SpinWait.SpinUntil(() => Volatile.Read(ref _runningCommands) + Volatile.Read(ref _runningTransactions) == 0, Cleanup.Grace);
        _interruption.Cancel();
        SpinWait.SpinUntil(() => Volatile.Read(ref _runningCommands) == 0, Cleanup.Grace);

        // One after the other, as a cursor may share its session with a transaction.
        Close(Transactions);
        Close(Cursors);
        _interruption.Dispose();
    }

    private void Close(OpenResources open)
    {
        var closings = open.All().ConvertAll(_closer.CloseAsync);
        SpinWait.SpinUntil(() => closings.TrueForAll(closing => closing.IsCompleted), Cleanup.Grace);
    }

    private ref int Running(UseKind kind) => ref kind == UseKind.Transaction ? ref _runningTransactions : ref _runningCommands;
}
