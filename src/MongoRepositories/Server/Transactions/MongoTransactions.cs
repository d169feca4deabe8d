using MongoDB.Driver;
using MongoDB.Driver.Core.Servers;

namespace MongoRepositories.Server;

/// <summary>Runs transactions through the driver, which owns the retries and their time limit.</summary>
internal sealed class MongoTransactions(DatabaseHandle target) : IMongoTransactions
{
    private IMongoClient Client => target.Database.Client;

    public Task RunAsync(Func<CancellationToken, Task> work, CancellationToken cancellationToken = default) =>
        RunAsync(work, new TransactionOptions(), cancellationToken);

    public Task RunAsync(Func<CancellationToken, Task> work, TransactionOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        return RunAsync(
            async token =>
            {
                await work(token).ConfigureAwait(false);
                return true;
            },
            options,
            cancellationToken);
    }

    public Task<TResult> RunAsync<TResult>(Func<CancellationToken, Task<TResult>> work, CancellationToken cancellationToken = default) =>
        RunAsync(work, new TransactionOptions(), cancellationToken);

    public async Task<TResult> RunAsync<TResult>(
        Func<CancellationToken, Task<TResult>> work, TransactionOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        ArgumentNullException.ThrowIfNull(options);
        if (Transaction.On(Client) is { HasEnded: false } outer)
        {
            return await outer.JoinAsync(work, cancellationToken).ConfigureAwait(false);
        }

        using var use = new ClientUse(target.Lifetime, UseKind.Transaction, cancellationToken);
        Transaction? attempt = null;
        var (result, isAsync) = (default(TResult)!, !Blocking.IsOn);
        try
        {
            var isSharded = options.ReadConcern is null && await Routers.FindOutAsync(Client, isAsync, use.Token).ConfigureAwait(false);
            options = TransactionDefaults.Complete(options, Client.Settings, isSharded);
            using var session = isAsync
                ? await Client.StartSessionAsync(cancellationToken: use.Token).ConfigureAwait(false)
                : Client.StartSession(cancellationToken: use.Token);
            try
            {
                _ = isAsync
                    ? await session.WithTransactionAsync(AttemptAsync, options, use.Token).ConfigureAwait(false)
                    : session.WithTransaction((same, token) => Blocking.Run(() => AttemptAsync(same, token)), options, use.Token);
            }
            catch (OperationCanceledException) when (attempt is { IsCommitting: true })
            {
                // The commit may not even have been sent. Repeating it settles the outcome, and frees the transaction's documents.
                if (!await TryEndAsync(session, commits: true, isAsync).ConfigureAwait(false))
                {
                    throw;
                }
            }
        }
        catch (Exception error)
        {
            var isInDoubt = attempt is { IsCommitting: true } && !IsRefusal(error);
            attempt?.Undo(mayHaveCommitted: isInDoubt);
            if (isInDoubt && (error is not OperationCanceledException || use.WasInterrupted(error)))
            {
                throw new DataAccessResourceException(
                    "The commit was not confirmed, so the transaction may or may not have been applied. "
                    + "Read its data before you repeat it: saved objects keep their generated ids.",
                    error)
                { ServerCode = DriverErrors.CodeOf(error) };
            }

            if (use.WasInterrupted(error))
            {
                throw new DataAccessResourceException(
                    "The transaction was aborted, as the container was disposed while it ran. Await it before you dispose the container.",
                    error);
            }

            if (error is OperationCanceledException cancelled && use.HidesCallersToken(cancelled))
            {
                throw new OperationCanceledException(error.Message, error, cancellationToken);
            }

            if (IsStandalone(error))
            {
                throw new DataAccessException(
                    "Transactions need a replica set or a sharded cluster, and this server is a standalone. "
                    + "Start it with --replSet and run rs.initiate() once; one node is enough.",
                    error);
            }

            if (error is MongoException
                || (error is TimeoutException && error.Source?.StartsWith("MongoDB.", StringComparison.Ordinal) == true))
            {
                throw DriverErrors.Translate(error, new("transaction"), transaction: null, new(), cancellationToken);
            }

            throw;
        }
        finally
        {
            Cleanup.CloseInBackground(attempt?.CursorsToClose ?? [], target);
        }

        await attempt!.RunAfterCommitAsync().ConfigureAwait(false);
        return result;

        async Task<TResult> AttemptAsync(IClientSessionHandle session, CancellationToken token)
        {
            attempt?.Undo();
            var current = attempt = Transaction.Enter(Client, session, previous: attempt);
            try
            {
                result = await WorkAsync(work, session, cancellationToken).ConfigureAwait(false);
                token.ThrowIfCancellationRequested();
                target.Fence?.Invoke();
                current.PrepareCommit();
                return result;
            }
            catch (Exception error) when (error is OperationCanceledException || token.IsCancellationRequested)
            {
                // The driver would abort with the cancelled token, and so not at all: the server would hold the documents for a minute.
                current.End();
                await TryEndAsync(session, commits: false, isAsync).ConfigureAwait(false);
                if (error is not OperationCanceledException && DriverErrors.AllowsRetry(current.Failure?.InnerException))
                {
                    throw new OperationCanceledException("The transaction was canceled.", error, token);
                }

                throw;
            }
            catch (Exception) when (DriverErrors.AllowsRetry(current.Failure?.InnerException))
            {
                // The driver retries only on its own exception, unwrapped. One from another client's transaction is not ours to retry.
                throw current.Failure!.InnerException!;
            }
            finally
            {
                current.End();
            }
        }
    }

    public void Run(Action work)
    {
        ArgumentNullException.ThrowIfNull(work);
        Run(() =>
        {
            work();
            return true;
        });
    }

    public TResult Run<TResult>(Func<TResult> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return typeof(Task).IsAssignableFrom(typeof(TResult))
            || typeof(TResult).Name.StartsWith(nameof(ValueTask), StringComparison.Ordinal)
            ? throw new ArgumentException("Run would commit before this asynchronous work has finished. Use RunAsync.", nameof(work))
            : Blocking.Run(() => RunAsync(_ => Task.FromResult(Blocking.Suspend(work))));
    }

    /// <summary>Runs the user's work. Should the client be closed meanwhile, it aborts the transaction without waiting for that.</summary>
    private async Task<T> WorkAsync<T>(Func<CancellationToken, Task<T>> work, IClientSessionHandle session, CancellationToken token)
    {
        if (target.Lifetime is not { } lifetime)
        {
            return await work(token).ConfigureAwait(false);
        }

        var open = lifetime.Transactions.Add(() => Blocking.Run(() => TryEndAsync(session, commits: false, isAsync: false)));
        try
        {
            return await work(token).ConfigureAwait(false);
        }
        finally
        {
            await lifetime.ReleaseAsync(open).ConfigureAwait(false);
        }
    }

    /// <summary>Ends a transaction whose caller has cancelled, if the server answers soon.</summary>
    private static async Task<bool> TryEndAsync(IClientSessionHandle session, bool commits, bool isAsync)
    {
        using var grace = new CancellationTokenSource(Cleanup.Grace);
        try
        {
            if (isAsync)
            {
                await (commits ? session.CommitTransactionAsync(grace.Token) : session.AbortTransactionAsync(grace.Token))
                    .ConfigureAwait(false);
            }
            else if (commits)
            {
                session.CommitTransaction(grace.Token);
            }
            else
            {
                session.AbortTransaction(grace.Token);
            }

            return true;
        }
        catch (Exception error) when (error is OperationCanceledException or InvalidOperationException || DriverErrors.IsFromDriver(error))
        {
            return false;
        }
    }

    private static bool IsRefusal(Exception commitError) => DriverErrors.AllowsRetry(commitError)
        || (commitError is MongoCommandException refusal and not MongoWriteConcernException
            && !refusal.HasErrorLabel("UnknownTransactionCommitResult"));

    private bool IsStandalone(Exception error) =>
        (error is NotSupportedException || error is DataAccessException { ServerCode: 20 })
        && Client.Cluster.Description.Servers.Any(server => server.Type == ServerType.Standalone);
}
