using MongoDB.Bson;
using Npgsql;

namespace LocalServer.Gateway;

/// <summary>Hands each command's bytes to the DocumentDB function of that name. It evaluates nothing itself.</summary>
internal sealed class EngineCalls(NpgsqlDataSource engine, Cursors cursors)
{
    private readonly Lock _schemaChange = new();

    public byte[] Dispatch(Command command, NpgsqlConnection? transaction)
    {
        var (name, database, bytes) = (command.Name, command.Database, command.Bytes);
        return name switch
        {
            "find" or "aggregate" => cursors.Open(name, command, transaction),
            "listIndexes" => cursors.Open("list_indexes", command, transaction),
            "listCollections" => cursors.Open("list_collections", command, transaction),
            "getMore" => cursors.Continue(command, transaction),
            "insert" or "update" or "delete" =>
                Write($"documentdb_api.{name}($1, $2::bson, $3::bsonsequence)", database, bytes, command.Sequence),
            "findAndModify" => Write("find_and_modify($1, $2::bson)", database, bytes),
            "count" or "distinct" => (byte[])Query($"SELECT {name}_query($1, $2::bson)::bytea", database, bytes)[0],
            "listDatabases" => (byte[])Query("SELECT list_databases($1::bson)::bytea", bytes)[0],
            "createIndexes" => ChangeSchema("SELECT create_indexes_non_concurrently($1, $2::bson, true)::bytea", database, bytes),
            "dropIndexes" => ChangeSchema("CALL drop_indexes($1, $2::bson)", database, bytes),
            "create" => ChangeSchema("SELECT create_collection_view($1, $2::bson)::bytea", database, bytes),
            "collMod" => ChangeSchema("SELECT coll_mod($1, $2, $3::bson)::bytea", database, command.Document[0].AsString, bytes),
            "drop" => ChangeSchema("SELECT drop_collection($1, $2)", database, command.Document[0].AsString),
            "dropDatabase" => ChangeSchema("SELECT drop_database($1)::text", database),
            _ => ErrorCodes.Reply(ErrorCodes.CommandNotFound, $"no such command: '{name}'"),
        };

        object[] Query(string sql, params object?[] arguments)
        {
            using var borrowed = transaction is null ? engine.OpenConnection() : null;
            return (transaction ?? borrowed)!.Query(sql, arguments);
        }

        byte[] Write(string call, params object?[] arguments)
        {
            var row = Query($"SELECT p_result::bytea, p_success FROM {call}", arguments);
            return row[1] is true ? (byte[])row[0] : ErrorCodes.Translate((byte[])row[0], transaction is not null);
        }

        byte[] ChangeSchema(string sql, params object?[] arguments)
        {
            // A transaction takes no turn: the change in progress may be waiting for that very transaction to end.
            object[] row;
            if (transaction is null)
            {
                lock (_schemaChange)
                {
                    row = Query(sql, arguments);
                }
            }
            else
            {
                row = Query(sql, arguments);
            }
            if (row is not [byte[] reply])
            {
                return Command.Ok;
            }
            // createIndexes nests its outcome under the name of the one shard.
            using var document = new RawBsonDocument(reply);
            return ErrorCodes.Translate(document.TryGetValue("raw", out var shards) ? shards[0].ToBson() : reply, transaction is not null);
        }
    }
}
