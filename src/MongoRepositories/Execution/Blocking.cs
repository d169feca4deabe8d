namespace MongoRepositories.Execution;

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
        var (context, wasOn) = (SynchronizationContext.Current, Mode.Value);
        SynchronizationContext.SetSynchronizationContext(TaskScheduler.Current == TaskScheduler.Default ? null : PoolContext.Instance);
        Mode.Value = true;
        ValueTask<T> running;
        try
        {
            running = work(state);
        }
        finally
        {
            Mode.Value = wasOn;
            SynchronizationContext.SetSynchronizationContext(context);
        }

        return running.IsCompleted ? running.GetAwaiter().GetResult() : running.AsTask().GetAwaiter().GetResult();
    }

    /// <summary>Continues on the thread pool. With no context, an await would go back to the caller's scheduler instead.</summary>
    private sealed class PoolContext : SynchronizationContext
    {
        public static readonly PoolContext Instance = new();
    }
}
