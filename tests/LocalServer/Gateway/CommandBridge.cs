using MongoDB.Bson;
using Npgsql;

namespace LocalServer.Gateway;

/// <summary>Answers commands about the server and its sessions, passes the rest to the engine, and turns failures into replies.</summary>
internal sealed class CommandBridge : IDisposable
{
    /// <summary>The field of <c>buildInfo</c> that names the real engine.</summary>
    public const string EngineField = "localServerEngine";

    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(1);

    private readonly string _description;
    private readonly Cursors _cursors;
    private readonly Transactions _transactions;
    private readonly EngineCalls _engine;
    private readonly ITimer _sweeper;
    private readonly Lock _sweeping = new();

    public CommandBridge(NpgsqlDataSource engine, string description, TimeProvider time)
    {
        _description = description;
        _cursors = new Cursors(engine, time);
        _transactions = new Transactions(engine, _cursors, time);
        _engine = new EngineCalls(engine, _cursors);
        _sweeper = time.CreateTimer(_ => Sweep(), state: null, SweepInterval, SweepInterval);
    }

    public byte[] Run(byte[] bytes, byte[]? sequence)
    {
        var inTransaction = false;
        try
        {
            using var command = new Command(bytes, sequence);
            inTransaction = command.InTransaction;
            return command.Name switch
            {
                "hello" or "isMaster" or "ismaster" => Hello(),
                "buildInfo" or "buildinfo" => Ok(new() { { "version", "7.0.0" }, { EngineField, _description } }),
                "ping" => Command.Ok,
                "serverStatus" => Status(),
                "endSessions" or "killSessions" => EndSessions(command),
                "killCursors" => KillCursors(command),
                _ when inTransaction => _transactions.Run(command, transaction => _engine.Dispatch(command, transaction)),
                _ => _engine.Dispatch(command, transaction: null),
            };
        }
        catch (PostgresException error)
        {
            return ErrorCodes.Reply(ErrorCodes.Of(error.SqlState), error.MessageText, inTransaction);
        }
        catch (Exception error)
        {
            // Whatever one command does wrong, the process must live: it may be the test run itself.
            var malformed = error is FormatException or InvalidCastException or KeyNotFoundException or ArgumentException;
            return ErrorCodes.Reply(malformed ? ErrorCodes.FailedToParse : ErrorCodes.UnknownError, error.Message);
        }
    }

    public void Dispose() => _sweeper.Dispose();

    private static byte[] Ok(BsonDocument reply) => reply.Add("ok", 1.0).ToBson();

    // Answering as a router lets drivers use transactions, and reach the server through a proxy.
    private static byte[] Hello() => Ok(new()
    {
        { "ismaster", true }, { "isWritablePrimary", true }, { "helloOk", true }, { "msg", "isdbgrid" }, { "connectionId", 1 },
        { "maxBsonObjectSize", 16 << 20 }, { "maxMessageSizeBytes", WireListener.MaxMessageSize }, { "maxWriteBatchSize", 25_000 },
        { "logicalSessionTimeoutMinutes", (int)Transactions.SessionTimeout.TotalMinutes },
        { "minWireVersion", 0 }, { "maxWireVersion", 21 },
    });

    // The two counters, under MongoDB's names, that show a leak.
    private byte[] Status() => Ok(new()
    {
        { "metrics", new BsonDocument("cursor", new BsonDocument("open", new BsonDocument("total", (long)_cursors.Count))) },
        { "transactions", new BsonDocument("currentOpen", (long)_transactions.Count) },
    });

    private byte[] EndSessions(Command command)
    {
        foreach (var session in command.Document[0].AsBsonArray.Select(Command.SessionKey))
        {
            _transactions.EndSession(session);
            _cursors.CloseOfSession(session);
        }
        return Command.Ok;
    }

    private byte[] KillCursors(Command command)
    {
        foreach (var id in command.Document["cursors"].AsBsonArray)
        {
            _cursors.Close(id.ToInt64());
        }
        return Command.Ok;
    }

    // A closed socket does not show that a client is gone, since it may carry on over another. Only time does.
    private void Sweep()
    {
        // A sweep waits for a command in progress, and further ticks must not pile up behind it.
        if (!_sweeping.TryEnter())
        {
            return;
        }
        try
        {
            _transactions.AbortExpired();
            _cursors.CloseIdle();
        }
        finally
        {
            _sweeping.Exit();
        }
    }
}
