using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>Turns the driver's exceptions into ours. The server's text can quote values, so it stays in the inner exception.</summary>
internal static class DriverErrors
{
    private const string TransientLabel = "TransientTransactionError";

    private const int IllegalOperation = 20, UnknownWriteConcern = 79, UnsatisfiableWriteConcern = 100, WriteConflict = 112;

    public static bool IsFromDriver(Exception error) =>
        error is MongoException or TimeoutException or BsonException
        || (error is FormatException && error.Source?.StartsWith("MongoDB.", StringComparison.Ordinal) == true);

    /// <summary>Whether the transaction that met this error has been aborted, and may succeed if it is run again.</summary>
    public static bool AllowsRetry(Exception? error) => error is MongoException mongo && mongo.HasErrorLabel(TransientLabel);

    /// <summary>Whether a write with this error may have been applied, as when a shard did not answer the router.</summary>
    public static bool LeavesInDoubt(int code) => Unavailability(error: null, code) is not null;

    public static Exception Translate(Exception error, Operation operation, Transaction? transaction, CancellationToken token)
    {
        if (token.IsCancellationRequested && error.GetBaseException() is OperationCanceledException)
        {
            var cancelled = new OperationCanceledException("The operation was canceled.", error, token);
            transaction?.Abandon(cancelled);
            return cancelled;
        }

        var translated = Translate(error, CodeOf(error), operation, transaction is not null);
        transaction?.Fail(translated);
        return translated;
    }

    public static DataAccessException Translate(Exception error, int? code, Operation operation, bool inTransaction)
    {
        var what = Failed(operation);
        var isLabelled = error is MongoException mongo
            && (mongo.HasErrorLabel(TransientLabel) || mongo.HasErrorLabel("RetryableWriteError"));
        if (code is 11000 or 11001 or 12582)
        {
            return DuplicateKey(operation, "The inner exception names the index.", error, code.Value);
        }

        if (Unavailability(error, code) is { } reason)
        {
            return new DataAccessResourceException($"{what}: {reason}.", error)
            {
                ServerCode = code,
                IsTransient = error is not (MongoAuthenticationException or MongoIncompatibleDriverException)
                    && code is not (UnknownWriteConcern or UnsatisfiableWriteConcern),
            };
        }

        var cause = code switch
        {
            IllegalOperation when inTransaction =>
                "the server refused it in a transaction. A standalone server has none: run it as a replica set",
            WriteConflict => "another transaction changed the same document. Try again",
            27 or 291 => "an index that it needs is missing. For a text or Near query, declare [TextIndexed] or [GeoSpatialIndexed]; "
                + "else check the index's name",
            26 => "the collection does not exist. For a Near query, create its indexes first",
            48 => "the collection exists already",
            61 => "the collection is sharded, and this write does not name one shard. "
                + "Mark the members of the shard key [ShardKey]; a filter of your own must give each of them a value",
            85 or 86 => "an index with that name or those keys exists with other options. Drop it first",
            263 => "MongoDB does not allow it in a transaction. Do it before or after",
            292 => "the server ran out of memory for a sort or a group. Add an index, or set AllowDiskUse in [QueryOptions]",
            13 => "the user may not do that. Grant the role that it needs",
            121 => "a document does not pass the collection's validator. The inner exception has the details",
            null when error is not MongoServerException => "the driver could not send it. The inner exception says why",
            _ => $"the server answered with error {code}. The inner exception has its message",
        };
        return new DataAccessException($"{what}: {cause}.", error) { ServerCode = code, IsTransient = isLabelled || code == WriteConflict };
    }

    public static DuplicateKeyException DuplicateKey(Operation operation, string detail, Exception? cause = null, int code = 11000) => new(
        $"{Failed(operation)}: another document has the same id, or the same key in a unique index. "
        + $"It may be one that a query filter hides. {detail}",
        cause)
    { ServerCode = code };

    public static int? CodeOf(Exception error) => error switch
    {
        MongoBulkWriteException bulk => bulk.WriteErrors is [var first, ..] ? first.Code : bulk.WriteConcernError?.Code,
        MongoWriteException write => write.WriteError?.Code ?? write.WriteConcernError?.Code,
        MongoWriteConcernException { Result: var reply } when reply.GetValue("writeConcernError", null) is BsonDocument unconfirmed =>
            unconfirmed.GetValue("code", null)?.ToInt32(),
        MongoCommandException command => command.Code,
        MongoExecutionTimeoutException timeout => timeout.Code,
        _ => null,
    };

    private static string Failed(Operation operation) =>
        $"The {operation.Name}{(operation.Collection is null ? "" : $" on collection '{operation.Collection}'")} failed";

    private static string? Unavailability(Exception? error, int? code) => (error, code) switch
    {
        (MongoAuthenticationException, _) => "the server did not accept the credentials. Check the connection string",
        (MongoIncompatibleDriverException, _) => "the driver does not support this server's version. Use MongoDB 4.4 or later",
        (MongoBulkWriteException { WriteErrors.Count: 0 } or MongoWriteException { WriteError: null }, _)
            or (MongoWriteConcernException { Code: -1 }, _) =>
            "the primary applied it, but too few servers confirmed it, so it may or may not last. Check the write concern and the servers",
        (MongoExecutionTimeoutException, _) or (_, 50 or 202 or 262) =>
            "it ran out of time on the server. Add an index, or allow more time",
        (TimeoutException or MongoWaitQueueFullException, _) =>
            "no server or connection was available in time. Check that the server is up and can be reached",
        (MongoConnectionException { ContainsTimeoutException: true }, _) =>
            "the server did not answer in time. A write may or may not have been applied",
        (MongoConnectionException or MongoConnectionPoolPausedException, _) or (_, 6 or 7 or 83 or 89 or 9001) =>
            "the connection was lost. A write may or may not have been applied",
        (MongoCursorNotFoundException, _) or (_, 43) => "the server has closed the cursor. Read faster, or scroll with a Window",
        (MongoNotPrimaryException or MongoNodeIsRecoveringException, _)
            or (_, 91 or 133 or 189 or 10107 or 11600 or 11602 or 13435 or 13436) =>
            "the server is shutting down or is no longer the primary. Try again",
        (_, 64) => "too few servers confirmed it in time. It may still be applied",
        _ => null,
    };
}
