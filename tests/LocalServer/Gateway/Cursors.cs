using System.Collections.Concurrent;
using Npgsql;

namespace LocalServer.Gateway;

/// <summary>The open cursors. One that is sorted or grouped lives on a connection, which it keeps until it is closed.</summary>
internal sealed class Cursors(NpgsqlDataSource engine, TimeProvider time)
{
    /// <summary>MongoDB's default cursorTimeoutMillis.</summary>
    public static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<long, Cursor> _open = new();
    private long _lastId;

    public int Count => _open.Count;

    public byte[] Open(string function, Command command, NpgsqlConnection? transaction)
    {
        var id = Interlocked.Increment(ref _lastId);
        var cursor = new Cursor(command.Session, InTransaction: transaction is not null);
        lock (cursor.Turn)
        {
            return Advance(id, cursor, transaction, connection => connection.Query(
                $"SELECT cursorPage::bytea, continuation::bytea, persistConnection FROM {function}_cursor_first_page($1, $2::bson, $3)",
                command.Database, command.Bytes, id));
        }
    }

    public byte[] Continue(Command command, NpgsqlConnection? transaction)
    {
        var id = command.Document[0].ToInt64();
        if (_open.TryGetValue(id, out var cursor))
        {
            lock (cursor.Turn)
            {
                if (_open.ContainsKey(id))
                {
                    return Advance(id, cursor, transaction, connection => connection.Query(
                        "SELECT cursorPage::bytea, continuation::bytea, $4 FROM cursor_get_more($1, $2::bson, $3::bson)",
                        command.Database, command.Bytes, cursor.Continuation, cursor.Held is not null));
                }
            }
        }
        return ErrorCodes.Reply(ErrorCodes.CursorNotFound, $"cursor id {id} not found");
    }

    public void Close(long id)
    {
        if (_open.TryGetValue(id, out var cursor))
        {
            // A page being read is finished first, or it would leave the cursor open again.
            lock (cursor.Turn)
            {
                _open.TryRemove(id, out _);
                cursor.Held?.Release("CLOSE ALL");
                cursor.Held = null;
            }
        }
    }

    public void CloseOfSession(string session) => CloseWhere(cursor => cursor.Session == session);

    public void CloseOfTransaction(string session) => CloseWhere(cursor => cursor.InTransaction && cursor.Session == session);

    public void CloseIdle() => CloseWhere(cursor => time.GetElapsedTime(cursor.LastUsed) > IdleLimit);

    private void CloseWhere(Func<Cursor, bool> condition)
    {
        foreach (var (id, _) in _open.Where(entry => condition(entry.Value)))
        {
            Close(id);
        }
    }

    // The row read is the page, the continuation if there is more, and whether that needs the same connection.
    private byte[] Advance(long id, Cursor cursor, NpgsqlConnection? transaction, Func<NpgsqlConnection, object[]> readPage)
    {
        var connection = cursor.Held ?? transaction ?? engine.OpenConnection();
        try
        {
            var row = readPage(connection);
            cursor.Continuation = row[1] as byte[];
            cursor.Held = cursor.Continuation is not null && row[2] is true && connection != transaction ? connection : null;
            cursor.LastUsed = time.GetTimestamp();
            if (cursor.Continuation is null)
            {
                _open.TryRemove(id, out _);
            }
            else
            {
                _open[id] = cursor;
            }
            return (byte[])row[0];
        }
        catch
        {
            Close(id);
            throw;
        }
        finally
        {
            if (connection != transaction && connection != cursor.Held)
            {
                connection.Dispose();
            }
        }
    }

    private sealed record Cursor(string? Session, bool InTransaction)
    {
        public Lock Turn { get; } = new();

        public byte[]? Continuation { get; set; }

        public NpgsqlConnection? Held { get; set; }

        public long LastUsed { get; set; }
    }
}
