using System.Collections.Concurrent;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>Work that gathers during a transaction, and runs if that commits.</summary>
internal interface IAfterCommit
{
    /// <summary>Whether it goes before the work that runs users' handlers, whose exception would leave it undone.</summary>
    bool ComesFirst => false;

    ValueTask RunAsync();
}

/// <summary>One attempt at a transaction. It follows its caller across awaits, so that every store on its client joins it.</summary>
internal sealed class Transaction
{
    private static readonly AsyncLocal<Transaction?> Ambient = new();

    private readonly IMongoClient _client;
    private readonly Transaction? _outer;
    private readonly Stack<Action<bool>> _undo = [];
    private readonly List<IAfterCommit> _afterCommit = [];
    private volatile bool _hasEnded;
    private int _busy;
    private Exception? _nestedFailure;

    private Transaction(IMongoClient client, IClientSessionHandle session, ConcurrentQueue<IDisposable> cursorsToClose)
    {
        (_client, Session, _outer, CursorsToClose) = (client, session, Ambient.Value, cursorsToClose);
    }

    public IClientSessionHandle Session { get; }

    /// <summary>The first error that the server or the network gave. The server has ended the transaction by then.</summary>
    public DataAccessException? Failure { get; private set; }

    /// <summary>The cursors that this and earlier attempts left open when they failed.</summary>
    public ConcurrentQueue<IDisposable> CursorsToClose { get; }

    public bool HasEnded => _hasEnded;

    /// <summary>Whether the work has succeeded, so that any later error is the commit's.</summary>
    public bool IsCommitting { get; private set; }

    /// <summary>Whether the caller is in a transaction, on whichever client.</summary>
    public static bool IsOpen => Ambient.Value is { HasEnded: false };

    public static Transaction? On(IMongoClient client)
    {
        var transaction = Ambient.Value;
        while (transaction is not null && !ReferenceEquals(transaction._client, client))
        {
            transaction = transaction._outer;
        }

        return transaction;
    }

    /// <summary>Makes a transaction ambient until the calling asynchronous method returns.</summary>
    public static Transaction Enter(IMongoClient client, IClientSessionHandle session, Transaction? previous) =>
        Ambient.Value = new Transaction(client, session, previous?.CursorsToClose ?? new());

    /// <summary>Puts the caller outside every transaction until the calling asynchronous method returns.</summary>
    public static void Leave() => Ambient.Value = null;

    /// <summary>Claims the session for one operation.</summary>
    public Turn TakeTurn(CancellationToken token)
    {
        // An operation that never starts leaves the transaction as it is.
        token.ThrowIfCancellationRequested();
        if (_hasEnded)
        {
            throw new InvalidOperationException(
                "This call was started inside a transaction that has ended. Await every call before the transaction's work returns, "
                + "and start background work outside it.");
        }

        if (Failure is { } failure)
        {
            throw AlreadyFailed(failure);
        }

        return Interlocked.Exchange(ref _busy, 1) == 0 ? new Turn(this) : throw new InvalidOperationException(
            "Two operations ran at once in one transaction, which MongoDB does not allow. "
            + "Await each before starting the next, without Task.WhenAll.");
    }

    public void Fail(DataAccessException failure)
    {
        if (failure.InnerException is MongoServerException or MongoConnectionException || DriverErrors.AllowsRetry(failure.InnerException))
        {
            Failure ??= failure;
        }
    }

    /// <summary>Forbids the commit after an operation was cancelled on its way, as nobody knows what the server did with it.</summary>
    public void Abandon(OperationCanceledException cancellation) =>
        Failure ??= new DataAccessException("An operation was cancelled before the server had answered it.", cancellation);

    /// <summary>For a failure that the server does not know of, and that leaves half a write.</summary>
    public void ForbidCommit(DataAccessException failure) => Failure ??= failure;

    /// <summary>Runs a nested call. What it wrote before failing cannot be taken back alone, so its failure forbids the commit.</summary>
    public async Task<T> JoinAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken token)
    {
        try
        {
            return await work(token).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            _nestedFailure ??= error;
            throw;
        }
    }

    /// <summary>Refuses further operations.</summary>
    public void End() => _hasEnded = true;

    /// <summary>Refuses further operations, and checks that the work can be committed.</summary>
    public void PrepareCommit()
    {
        End();
        if (Failure is { } failure)
        {
            throw AlreadyFailed(failure);
        }

        if (_nestedFailure is not null)
        {
            throw new InvalidOperationException(
                "The transaction was aborted: a nested transaction threw, and committing would keep half of its work. "
                + "Let the inner exception leave the outer work too, or catch it inside the nested one.",
                _nestedFailure);
        }

        if (Volatile.Read(ref _busy) == 1)
        {
            throw new InvalidOperationException(
                "The transaction's work returned while one of its operations was still running. Await every call in it.");
        }

        IsCommitting = true;
    }

    /// <summary>The argument of <paramref name="undo"/> says whether the commit may have succeeded after all.</summary>
    public void OnAbort(Action<bool> undo)
    {
        lock (_undo)
        {
            _undo.Push(undo);
        }
    }

    /// <summary>This attempt's one <typeparamref name="T"/>.</summary>
    public T AfterCommit<T>()
        where T : class, IAfterCommit, new()
    {
        lock (_undo)
        {
            if (!_afterCommit.OfType<T>().Any())
            {
                var work = new T();
                _afterCommit.Insert(work.ComesFirst ? 0 : _afterCommit.Count, work);
            }

            return _afterCommit.OfType<T>().First();
        }
    }

    /// <summary>Takes back the ids, versions and audit fields that this attempt put on objects.</summary>
    public void Undo(bool mayHaveCommitted = false)
    {
        lock (_undo)
        {
            while (_undo.TryPop(out var undo))
            {
                undo(mayHaveCommitted);
            }
        }
    }

    public async ValueTask RunAfterCommitAsync()
    {
        foreach (var work in _afterCommit)
        {
            await work.RunAsync().ConfigureAwait(false);
        }
    }

    // The driver's exception stays the inner one, so that a transient failure is retried even if the work caught it.
    private static DataAccessException AlreadyFailed(DataAccessException failure) => new(
        $"The transaction cannot go on, as the server ends one at its first error. "
        + $"Let that error leave the transaction's work. It was: {failure.Message}",
        failure.InnerException)
    {
        IsTransient = failure.IsTransient,
        ServerCode = failure.ServerCode,
    };

    internal readonly struct Turn(Transaction transaction) : IDisposable
    {
        public Transaction Transaction => transaction;

        public IClientSessionHandle Session => transaction.Session;

        public void Dispose() => Volatile.Write(ref transaction._busy, 0);
    }
}
