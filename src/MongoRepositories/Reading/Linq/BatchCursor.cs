using MongoDB.Driver;

namespace MongoRepositories.Reading;

/// <summary>Presents the batches of a read as a cursor of the driver's, whose reader gives each step its own token.</summary>
internal sealed class BatchCursor<T>(IAsyncEnumerator<List<T>> batches, CommandRunner runner) : IAsyncCursor<T>
{
    private bool? _hasFirst;

    public IEnumerable<T> Current { get; private set; } = [];

    /// <summary>Sends the query at once, as the driver does.</summary>
    public static async Task<BatchCursor<T>> OpenAsync(IAsyncEnumerable<List<T>> source, CommandRunner runner)
    {
        var batches = source.GetAsyncEnumerator();
        return new(batches, runner) { _hasFirst = await batches.MoveNextAsync().ConfigureAwait(false) };
    }

    public bool MoveNext(CancellationToken cancellationToken = default) => Blocking.Run(() => MoveNextAsync(cancellationToken));

    public async Task<bool> MoveNextAsync(CancellationToken cancellationToken = default)
    {
        runner.Continue(cancellationToken);
        if (_hasFirst is not null)
        {
            cancellationToken.ThrowIfCancellationRequested();
        }

        var moved = _hasFirst ?? await batches.MoveNextAsync().ConfigureAwait(false);
        (_hasFirst, Current) = (null, moved ? batches.Current : []);
        return moved;
    }

    public void Dispose()
    {
        // An asynchronous reader is on the thread pool, and must not block there. Only a transaction has to wait for its session.
        if (runner.IsAsync && runner.Transaction is null)
        {
            _ = batches.DisposeAsync().AsTask();
            return;
        }

        Blocking.Run(() =>
        {
            runner.Continue(runner.Token);
            return batches.DisposeAsync().AsTask();
        });
    }
}
