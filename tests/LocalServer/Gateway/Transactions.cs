using System.Collections.Concurrent;
using Npgsql;

namespace LocalServer.Gateway;

/// <summary>Each session's latest transaction. As on MongoDB, it belongs to the session and outlives any one client connection.</summary>
internal sealed class Transactions(NpgsqlDataSource engine, Cursors cursors, TimeProvider time)
{
    /// <summary>MongoDB's default transactionLifetimeLimitSeconds.</summary>
    public static readonly TimeSpan LifetimeLimit = TimeSpan.FromSeconds(60);

    public static readonly TimeSpan SessionTimeout = TimeSpan.FromMinutes(30);

    private readonly ConcurrentDictionary<string, Transaction> _latest = new();

    public int Count => _latest.Count(entry => entry.Value.Connection is not null);

    /// <summary>Runs a command in its transaction, which it may also start or end. A failure aborts the transaction.</summary>
    public byte[] Run(Command command, Func<NpgsqlConnection, byte[]> dispatch)
    {
        var session = command.Session ?? throw new FormatException("A transaction needs a session.");
        var number = command.Document["txnNumber"].ToInt64();
        if (command.Document.Contains("startTransaction"))
        {
            EndSession(session);
            _latest[session] = new Transaction(session, number, time.GetTimestamp()) { Connection = Begin() };
        }
        if (_latest.TryGetValue(session, out var transaction) && transaction.Number == number)
        {
            lock (transaction.Turn)
            {
                if (transaction.Connection is { } connection)
                {
                    return RunOpen(transaction, connection, command, dispatch);
                }
                // A driver repeats a commit whose reply it lost. Refusing that would make it run the whole transaction twice.
                if (transaction.Committed && command.Name == "commitTransaction")
                {
                    return Command.Ok;
                }
            }
        }
        return ErrorCodes.Reply(ErrorCodes.NoSuchTransaction, $"Transaction {number} is not in progress.", inTransaction: true);
    }

    public void EndSession(string session)
    {
        if (_latest.TryRemove(session, out var transaction))
        {
            End(transaction);
        }
    }

    public void AbortExpired()
    {
        foreach (var entry in _latest)
        {
            var age = time.GetElapsedTime(entry.Value.Started);
            if (age > LifetimeLimit)
            {
                End(entry.Value);
            }
            if (age > SessionTimeout)
            {
                _latest.TryRemove(entry);
            }
        }
    }

    private NpgsqlConnection Begin()
    {
        var connection = engine.OpenConnection();
        try
        {
            // The short lock timeout makes a second writer fail at once, as it does on MongoDB.
            connection.Query("BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL lock_timeout = '20ms'");
            return connection;
        }
        catch
        {
            connection.Release("ROLLBACK");
            throw;
        }
    }

    private byte[] RunOpen(Transaction transaction, NpgsqlConnection connection, Command command, Func<NpgsqlConnection, byte[]> dispatch)
    {
        var goesOn = false;
        try
        {
            switch (command.Name)
            {
                case "commitTransaction":
                    connection.Query("COMMIT");
                    transaction.Committed = true;
                    return Command.Ok;
                case "abortTransaction":
                    return Command.Ok;
                default:
                    var reply = dispatch(connection);
                    goesOn = !ErrorCodes.IsFailure(reply);
                    return reply;
            }
        }
        finally
        {
            if (!goesOn)
            {
                End(transaction);
            }
        }
    }

    private void End(Transaction transaction)
    {
        lock (transaction.Turn)
        {
            if (transaction.Connection is { } connection)
            {
                transaction.Connection = null;
                cursors.CloseOfTransaction(transaction.Session);
                connection.Release(transaction.Committed ? "CLOSE ALL" : "ROLLBACK");
            }
        }
    }

    private sealed record Transaction(string Session, long Number, long Started)
    {
        public Lock Turn { get; } = new();

        /// <summary>Null once the transaction has ended.</summary>
        public NpgsqlConnection? Connection { get; set; }

        public bool Committed { get; set; }
    }
}
