using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>Turns the driver's exceptions into ours. The server's text can quote values, so it stays in the inner exception.</summary>
internal static class DriverErrors
{
    private const string TransientLabel = "TransientTransactionError";

    private static readonly string[] RetryLabels = [TransientLabel, "RetryableWriteError", "RetryableError"];

    public static bool IsFromDriver(Exception error) =>
        error is MongoException or TimeoutException or BsonException
        || (error is FormatException && error.Source?.StartsWith("MongoDB.", StringComparison.Ordinal) == true);

    /// <summary>Whether the transaction that met this error has been aborted, and may succeed if it is run again.</summary>
    public static bool AllowsRetry(Exception? error) => error is MongoException mongo && mongo.HasErrorLabel(TransientLabel);

    /// <summary>Whether a write with this error may have been applied, as when a shard did not answer the router.</summary>
    public static bool LeavesInDoubt(int code) => Outages.Unanswered(code) is not null;

    /// <summary>
    /// Whether the server has said that the failed command wrote nothing. The driver passes this label on only if it holds for
    /// every attempt. It says nothing of the earlier commands of a bulk write.
    /// </summary>
    public static bool WroteNothing(Exception error) =>
        error.InnerException is MongoCommandException refusal and not MongoWriteConcernException
        && refusal.HasErrorLabel("NoWritesPerformed");

    public static Exception Translate(
        Exception error, Operation operation, Transaction? transaction, DuplicateKeys duplicates, CancellationToken token)
    {
        if (token.IsCancellationRequested && error.GetBaseException() is OperationCanceledException)
        {
            var cancelled = new OperationCanceledException("The operation was canceled.", error, token);
            transaction?.Abandon(cancelled);
            return cancelled;
        }

        var code = CodeOf(error);
        var translated = DuplicateKeys.IsCode(code)
            ? duplicates.Explain(error, operation, code!.Value)
            : Translate(error, code, operation, transaction is not null);
        transaction?.Fail(translated);
        return translated;
    }

    /// <summary>For any error but a duplicate key, which <see cref="DuplicateKeys"/> explains.</summary>
    public static DataAccessException Translate(Exception error, int? code, Operation operation, bool inTransaction)
    {
        if (Outages.Explain(error, code) is { } outage)
        {
            return new DataAccessResourceException($"{Failed(operation)}: {outage.Cause}.", error)
            {
                ServerCode = code,
                IsTransient = outage.IsTransient,
            };
        }

        var refusal = Refusals.Explain(error, code, inTransaction);
        var isLabelled = error is MongoException mongo && RetryLabels.Any(mongo.HasErrorLabel);
        return new DataAccessException($"{Failed(operation)}: {refusal.Cause}.", error)
        {
            ServerCode = code,
            IsTransient = refusal.IsTransient || isLabelled,
        };
    }

    public static DataAccessResourceException Interrupted(Operation operation, Exception cause) => new(
        $"{Failed(operation)}: the container was disposed while it ran. A write may or may not have been applied. "
        + "Await every call before you dispose the container.",
        cause);

    public static int? CodeOf(Exception error) => error switch
    {
        MongoBulkWriteException bulk => bulk.WriteErrors is [var first, ..] ? first.Code : bulk.WriteConcernError?.Code,
        ClientBulkWriteException bulk => bulk.WriteErrors?.Values.FirstOrDefault()?.Code,
        MongoWriteException write => write.WriteError?.Code ?? write.WriteConcernError?.Code,
        MongoWriteConcernException { Result: var reply } when reply.GetValue("writeConcernError", null) is BsonDocument unconfirmed =>
            unconfirmed.GetValue("code", null)?.ToInt32(),
        MongoCommandException command => command.Code,
        MongoExecutionTimeoutException timeout => timeout.Code,
        _ => null,
    };

    public static string Failed(Operation operation) =>
        $"The {operation.Name}{(operation.Collection is null ? "" : $" on collection '{operation.Collection}'")} failed";
}
