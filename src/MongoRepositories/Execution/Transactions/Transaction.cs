using MongoDB.Driver;

namespace MongoRepositories.Execution;

/// <summary>One attempt at a transaction. It follows its caller across awaits, so that every store on its client joins it.</summary>
internal sealed class Transaction
{
    private static readonly AsyncLocal<Transaction?> Ambient = new();

    private readonly IMongoClient _client;
    private readonly Transaction? _outer;
    private readonly Stack<Action> _undo = [];
    private readonly List<Func<ValueTask>> _afterCommit = [];
    private volatile bool _hasEnded;
    private int _busy;

    private Transaction(IMongoClient client, IClientSessionHandle session)
    {
        (_client, Session, _outer) = (client, session, Ambient.Value);
    }

    public IClientSessionHandle Session { get; }

    /// <summary>The first error that the server or the network gave. The server has ended the transaction by then.</summary>
    public DataAccessException? Failure { get; private set; }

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
    public static Transaction Enter(IMongoClient client, IClientSessionHandle session) => Ambient.Value = new Transaction(client, session);

    /// <summary>Claims the session for one operation.</summary>
    public Turn TakeTurn()
    {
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
            "Two operations ran at once in one transaction, which MongoDB does not allow. Await each before starting the next, without Task.WhenAll.");
    }

    public void Fail(DataAccessException failure) => Failure ??= failure.InnerException is MongoServerException or MongoConnectionException ? failure : null;

    /// <summary>Refuses further operations, and checks that the work can be committed.</summary>
    public void End(bool mustBeSound)
    {
        _hasEnded = true;
        if (mustBeSound && Failure is { } failure)
        {
            throw AlreadyFailed(failure);
        }

        if (mustBeSound && Volatile.Read(ref _busy) == 1)
        {
            throw new InvalidOperationException("The transaction's work returned while one of its operations was still running. Await every call in it.");
        }
    }

    public void OnAbort(Action undo)
    {
        lock (_undo)
        {
            _undo.Push(undo);
        }
    }

    public void AfterCommit(Func<ValueTask> action)
    {
        lock (_undo)
        {
            _afterCommit.Add(action);
        }
    }

    /// <summary>Takes back the ids, versions and audit fields that this attempt put on objects.</summary>
    public void Undo()
    {
        lock (_undo)
        {
            while (_undo.TryPop(out var undo))
            {
                undo();
            }
        }
    }

    public async ValueTask RunAfterCommitAsync()
    {
        foreach (var action in _afterCommit)
        {
            await action().ConfigureAwait(false);
        }
    }

    // The driver's exception stays the inner one, so that a transient failure is retried even if the work caught it.
    private static DataAccessException AlreadyFailed(DataAccessException failure) => new(
        $"The transaction cannot go on, as the server ends one at its first error. Let that error leave the transaction's work. It was: {failure.Message}",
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
