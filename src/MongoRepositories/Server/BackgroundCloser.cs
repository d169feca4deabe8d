namespace MongoRepositories.Server;

/// <summary>
/// Closes cursors on threads of its own. The driver closes one only by blocking for a connection, and the calls that hold the
/// connections need the thread pool to finish. So on that pool, many closings at once would wait for themselves.
/// </summary>
internal sealed class BackgroundCloser
{
    // Well below the driver's 100 connections, so that closings leave room for calls.
    private const int MostThreads = 32;

    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(1);

    private readonly Queue<Task> _waiting = [];
    private int _threads, _idleThreads;

    public Task CloseAsync(IDisposable resource)
    {
        var closing = new Task(resource.Dispose, TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_waiting)
        {
            _waiting.Enqueue(closing);
            if (_waiting.Count <= _idleThreads)
            {
                Monitor.Pulse(_waiting);
            }
            else if (_threads < MostThreads)
            {
                new Thread(CloseUntilIdle) { IsBackground = true, Name = "MongoRepositories cleanup" }.UnsafeStart();
                _threads++;
            }
        }

        return closing;
    }

    private void CloseUntilIdle()
    {
        while (NextOrRetire() is { } closing)
        {
            closing.RunSynchronously(TaskScheduler.Default);
        }
    }

    private Task? NextOrRetire()
    {
        lock (_waiting)
        {
            if (_waiting.Count == 0)
            {
                _idleThreads++;
                Monitor.Wait(_waiting, IdleTime);
                _idleThreads--;
            }

            if (!_waiting.TryDequeue(out var closing))
            {
                _threads--;
            }

            return closing;
        }
    }
}
