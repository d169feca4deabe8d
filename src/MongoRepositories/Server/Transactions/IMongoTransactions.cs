using MongoDB.Driver;

namespace MongoRepositories;

/// <summary>
/// Runs work in a transaction, which every repository and template on the same client joins by itself. A nested call joins the outer one.
/// After a transient error the work runs again, so it must be safe to repeat.
/// </summary>
public interface IMongoTransactions
{
    /// <summary>Commits if the work completes, and aborts if it throws.</summary>
    Task RunAsync(Func<CancellationToken, Task> work, CancellationToken cancellationToken = default);

    /// <summary>Commits if the work completes, and returns its result; aborts if it throws.</summary>
    Task<TResult> RunAsync<TResult>(Func<CancellationToken, Task<TResult>> work, CancellationToken cancellationToken = default);

    /// <summary>Runs work that has no result, with options of its own. A nested call keeps the outer options.</summary>
    Task RunAsync(Func<CancellationToken, Task> work, TransactionOptions options, CancellationToken cancellationToken = default);

    /// <summary>Runs work with a read concern, write concern or commit time of its own. A nested call keeps the outer options.</summary>
    Task<TResult> RunAsync<TResult>(
        Func<CancellationToken, Task<TResult>> work, TransactionOptions options, CancellationToken cancellationToken = default);

    /// <summary>Commits if the work returns, and aborts if it throws.</summary>
    void Run(Action work);

    /// <summary>Commits if the work returns, and returns its result; aborts if it throws.</summary>
    TResult Run<TResult>(Func<TResult> work);
}
