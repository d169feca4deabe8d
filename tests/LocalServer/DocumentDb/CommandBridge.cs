using System.Collections.Concurrent;
using MongoDB.Bson;
using Npgsql;
using NpgsqlTypes;

namespace LocalServer.DocumentDb;

/// <summary>Hands each command's bytes to the DocumentDB function of that name. It evaluates nothing itself.</summary>
internal sealed class CommandBridge(NpgsqlDataSource engine, string description)
{
    private static readonly byte[] Ok = new BsonDocument("ok", 1.0).ToBson();

    private readonly ConcurrentDictionary<string, NpgsqlConnection> _transactions = new();
    private readonly ConcurrentDictionary<long, Cursor> _cursors = new();
    private readonly Lock _schemaChange = new();
    private long _lastCursorId;

    // Held is the connection that a sorted or grouped cursor lives on.
    private sealed record Cursor(byte[] Continuation, NpgsqlConnection? Held);

    public byte[] Run(byte[] bytes, byte[]? sequence)
    {
        using var command = new RawBsonDocument(bytes);
        var session = command.Contains("autocommit") ? command["lsid"]["id"].ToString() : null;
        try
        {
            return command.GetElement(0).Name switch
            {
                "hello" or "isMaster" or "ismaster" => Hello(),
                "buildInfo" or "buildinfo" => new BsonDocument { { "version", "7.0.0" }, { DocumentDbServer.EngineField, description }, { "ok", 1.0 } }.ToBson(),
                "ping" or "endSessions" => Ok,
                "killCursors" => KillCursors(command),
                "commitTransaction" => EndTransaction(session!, "COMMIT"),
                "abortTransaction" => EndTransaction(session!, "ROLLBACK"),
                _ => RunOnEngine(command, bytes, sequence, session),
            };
        }
        catch (PostgresException error)
        {
            if (session is not null)
            {
                EndTransaction(session, "ROLLBACK");
            }
            return ErrorCodes.Reply(ErrorCodes.Of(error.SqlState), error.MessageText, session is not null);
        }
    }

    // Answering as a router lets drivers use transactions, and reach the server through a proxy.
    private static byte[] Hello() => new BsonDocument
    {
        { "ismaster", true }, { "isWritablePrimary", true }, { "helloOk", true }, { "msg", "isdbgrid" }, { "connectionId", 1 },
        { "maxBsonObjectSize", 16 << 20 }, { "maxMessageSizeBytes", 48_000_000 }, { "maxWriteBatchSize", 25_000 },
        { "logicalSessionTimeoutMinutes", 30 }, { "minWireVersion", 0 }, { "maxWireVersion", 21 }, { "ok", 1.0 },
    }.ToBson();

    private byte[] RunOnEngine(RawBsonDocument command, byte[] bytes, byte[]? sequence, string? session)
    {
        if (session is not null)
        {
            if (command.Contains("startTransaction"))
            {
                EndTransaction(session, "ROLLBACK");
                // The short lock timeout makes a second writer fail at once, as it does on MongoDB.
                Query(_transactions[session] = engine.OpenConnection(), "BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL lock_timeout = '20ms'");
            }
            return _transactions.TryGetValue(session, out var transaction)
                ? Dispatch(transaction, command, bytes, sequence, session)
                : ErrorCodes.Reply(ErrorCodes.NoSuchTransaction, "The transaction has been aborted.", inTransaction: true);
        }

        var held = command.TryGetValue("getMore", out var id) ? _cursors.GetValueOrDefault(id.ToInt64())?.Held : null;
        var connection = held ?? engine.OpenConnection();
        try
        {
            return Dispatch(connection, command, bytes, sequence, session);
        }
        finally
        {
            if (!_cursors.Any(cursor => cursor.Value.Held == connection))
            {
                connection.Dispose();
            }
        }
    }

    private byte[] Dispatch(NpgsqlConnection connection, RawBsonDocument command, byte[] bytes, byte[]? sequence, string? session)
    {
        var name = command.GetElement(0).Name;
        var database = command["$db"].AsString;
        return name switch
        {
            "find" or "aggregate" => FirstPage(name),
            "listIndexes" => FirstPage("list_indexes"),
            "listCollections" => FirstPage("list_collections"),
            "getMore" => NextPage(command[0].ToInt64()),
            "insert" or "update" or "delete" => Write($"documentdb_api.{name}($1, $2::bson, $3::bsonsequence)", database, bytes, sequence),
            "findAndModify" => Write("find_and_modify($1, $2::bson)", database, bytes),
            "count" or "distinct" => (byte[])Query(connection, $"SELECT {name}_query($1, $2::bson)::bytea", database, bytes)[0],
            "listDatabases" => (byte[])Query(connection, "SELECT list_databases($1::bson)::bytea", bytes)[0],
            "createIndexes" => ChangeSchema("SELECT create_indexes_non_concurrently($1, $2::bson, true)::bytea", database, bytes),
            "dropIndexes" => ChangeSchema("CALL drop_indexes($1, $2::bson)", database, bytes),
            "create" => ChangeSchema("SELECT create_collection_view($1, $2::bson)::bytea", database, bytes),
            "collMod" => ChangeSchema("SELECT coll_mod($1, $2, $3::bson)::bytea", database, command[0].AsString, bytes),
            "drop" => ChangeSchema("SELECT drop_collection($1, $2)", database, command[0].AsString),
            "dropDatabase" => ChangeSchema("SELECT drop_database($1)::text", database),
            _ => ErrorCodes.Reply(ErrorCodes.CommandNotFound, $"no such command: '{name}'", inTransaction: false),
        };

        byte[] FirstPage(string function)
        {
            var id = Interlocked.Increment(ref _lastCursorId);
            var row = Query(connection, $"SELECT cursorPage::bytea, continuation::bytea, persistConnection FROM {function}_cursor_first_page($1, $2::bson, $3)", database, bytes, id);
            if (row[1] is byte[] continuation)
            {
                _cursors[id] = new Cursor(continuation, row[2] is true && session is null ? connection : null);
            }
            return (byte[])row[0];
        }

        byte[] NextPage(long id)
        {
            if (!_cursors.TryRemove(id, out var cursor))
            {
                return ErrorCodes.Reply(ErrorCodes.CursorNotFound, $"cursor id {id} not found", inTransaction: false);
            }
            var row = Query(connection, "SELECT cursorPage::bytea, continuation::bytea FROM cursor_get_more($1, $2::bson, $3::bson)", database, bytes, cursor.Continuation);
            if (row[1] is byte[] continuation)
            {
                _cursors[id] = cursor with { Continuation = continuation };
            }
            return (byte[])row[0];
        }

        byte[] Write(string call, params object?[] arguments)
        {
            var row = Query(connection, $"SELECT p_result::bytea, p_success FROM {call}", arguments);
            if (row[1] is true)
            {
                return (byte[])row[0];
            }
            if (session is not null)
            {
                EndTransaction(session, "ROLLBACK");
            }
            return ErrorCodes.Translate((byte[])row[0], session is not null);
        }

        byte[] ChangeSchema(string sql, params object?[] arguments)
        {
            lock (_schemaChange)
            {
                if (Query(connection, sql, arguments) is not [byte[] reply])
                {
                    return Ok;
                }
                // createIndexes nests its outcome under the name of the one shard.
                using var document = new RawBsonDocument(reply);
                return ErrorCodes.Translate(document.TryGetValue("raw", out var shards) ? shards[0].ToBson() : reply, session is not null);
            }
        }
    }

    private byte[] EndTransaction(string session, string verb)
    {
        if (!_transactions.TryRemove(session, out var connection))
        {
            return ErrorCodes.Reply(ErrorCodes.NoSuchTransaction, "The transaction has been aborted.", inTransaction: true);
        }
        using (connection)
        {
            Query(connection, verb);
        }
        return Ok;
    }

    private byte[] KillCursors(RawBsonDocument command)
    {
        foreach (var id in command["cursors"].AsBsonArray)
        {
            if (_cursors.TryRemove(id.ToInt64(), out var cursor) && cursor.Held is { } held)
            {
                Query(held, "CLOSE ALL");
                held.Dispose();
            }
        }
        return Ok;
    }

    private static object[] Query(NpgsqlConnection connection, string sql, params object?[] arguments)
    {
        using var command = new NpgsqlCommand(sql, connection);
        foreach (var argument in arguments)
        {
            command.Parameters.Add(argument is null
                ? new NpgsqlParameter { NpgsqlDbType = NpgsqlDbType.Bytea, Value = DBNull.Value }
                : new NpgsqlParameter { Value = argument });
        }
        // A procedure's result cannot be cast to bytes, so it is read as text and dropped.
        command.AllResultTypesAreUnknown = sql.StartsWith("CALL", StringComparison.Ordinal);
        using var reader = command.ExecuteReader();
        var row = new object[reader.Read() ? reader.FieldCount : 0];
        if (row.Length > 0)
        {
            reader.GetValues(row);
        }
        return row;
    }
}
