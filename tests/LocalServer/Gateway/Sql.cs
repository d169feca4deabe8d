using Npgsql;
using NpgsqlTypes;

namespace LocalServer.Gateway;

internal static class Sql
{
    /// <summary>Runs a statement and returns its first row, which is empty if there is none.</summary>
    public static object[] Query(this NpgsqlConnection connection, string sql, params object?[] arguments)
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

    /// <summary>Undoes what a connection holds and returns it to the pool.</summary>
    public static void Release(this NpgsqlConnection connection, string undo)
    {
        using (connection)
        {
            try
            {
                connection.Query(undo);
            }
            catch (Exception error) when (error is NpgsqlException or InvalidOperationException)
            {
                // The connection is broken, and PostgreSQL has dropped all that it held.
            }
        }
    }
}
