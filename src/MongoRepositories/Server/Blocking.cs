namespace MongoRepositories.Server;

/// <summary>
/// Runs asynchronous code for a blocking caller. The store's calls under it use the driver's blocking methods,
/// so one override of an asynchronous member serves its blocking twin too, without tying up a second thread.
/// </summary>
internal static class Blocking
{
    private static readonly ThreadLocal<bool> Mode = new();

    public static bool IsOn => Mode.Value;

    public static T Run<T>(Func<Task<T>> work) => Run(work, static work => new ValueTask<T>(work()));

    public static void Run(Func<Task> work) => Run(work, static async work =>
    {
        await work().ConfigureAwait(false);
        return true;
    });

    public static T Run<TState, T>(TState state, Func<TState, ValueTask<T>> work)
    {
        // Users' code may really wait, and must not then need the thread that is blocked on it.
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(TaskScheduler.Current == TaskScheduler.Default ? null : PoolContext.Instance);
        ValueTask<T> running;
        try
        {
            running = Start(blocks: true, state, work);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }

        return running.IsCompleted ? running.GetAwaiter().GetResult() : running.AsTask().GetAwaiter().GetResult();
    }

    /// <summary>Starts a user's callback, whose own asynchronous calls must stay asynchronous under a blocking caller.</summary>
    public static T Suspend<T>(Func<T> callback) => Start(blocks: false, callback, static callback => callback());

    /// <inheritdoc cref="Suspend{T}(Func{T})"/>
    public static T Suspend<TState, T>(TState state, Func<TState, T> callback) => Start(blocks: false, state, callback);

    /// <summary>Runs work up to its first real wait, with the calls that it starts blocking or not.</summary>
    public static T Start<TState, T>(bool blocks, TState state, Func<TState, T> work)
    {
        var wasOn = Mode.Value;
        Mode.Value = blocks;
        try
        {
            return work(state);
        }
        finally
        {
            Mode.Value = wasOn;
        }
    }

    public static Task DelayAsync(TimeSpan time, bool blocks, CancellationToken token)
    {
        if (!blocks)
        {
            return Task.Delay(time, token);
        }

        token.WaitHandle.WaitOne(time);
        token.ThrowIfCancellationRequested();
        return Task.CompletedTask;
    }

    /// <summary>Continues on the thread pool. With no context, an await would go back to the caller's scheduler instead.</summary>
    private sealed class PoolContext : SynchronizationContext
    {
        public static readonly PoolContext Instance = new();
    }
}
