namespace MongoRepositories.Execution;

/// <summary>How one call runs. Without <paramref name="IsAsync"/> all its I/O blocks, so its task is complete when it returns.</summary>
/// <param name="IsAsync">Whether to use the driver's asynchronous methods.</param>
/// <param name="IsUnfiltered">Whether query filters are off.</param>
/// <param name="Method">Its name in the log.</param>
/// <param name="Token">Cancels the call.</param>
internal readonly record struct Call(bool IsAsync, bool IsUnfiltered, string Method, CancellationToken Token);
