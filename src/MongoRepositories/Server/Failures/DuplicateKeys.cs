using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>Finds out which index a duplicate key is in, for the errors of one call.</summary>
internal sealed class DuplicateKeys
{
    private List<UniqueIndex>? _listed;

    public static bool IsCode(int? code) => code is 11000 or 11001 or 12582;

    public static DuplicateKeyException OfId(Operation operation, string advice)
    {
        var index = UniqueIndex.OfId;
        return new($"{Explanation(operation, index.Name)} {advice}")
        {
            ServerCode = 11000,
            IndexName = index.Name,
            Properties = PropertiesOf(index, operation.Owner),
        };
    }

    /// <summary>Asks the server for its indexes, if nothing else tells the keys of one that the error names.</summary>
    public async ValueTask ListIfNeededAsync(Exception error, Operation operation, CommandRunner runner, CancellationToken token)
    {
        var reports = MessagesOf(error).Select(message => DuplicateKeyReport.Read(message, operation.Collection));
        var unclear = reports.FirstOrDefault(report => report is not null && IndexOf(report, error, operation) is null);
        if (unclear is null || unclear.Database != runner.Database.DatabaseNamespace.DatabaseName)
        {
            return;
        }

        var command = new BsonDocument("listIndexes", unclear.Collection);
        try
        {
            var reply = runner.IsAsync
                ? await runner.Database.RunCommandAsync<BsonDocument>(command, ReadPreference.Primary, token).ConfigureAwait(false)
                : runner.Database.RunCommand<BsonDocument>(command, ReadPreference.Primary, token);
            _listed = [.. reply["cursor"]["firstBatch"].AsBsonArray.Cast<BsonDocument>().Select(UniqueIndex.Of)];
        }
        catch (Exception other) when (other is OperationCanceledException or ObjectDisposedException || DriverErrors.IsFromDriver(other))
        {
            // The duplicate key is what the caller must learn of, with its keys or without.
        }
    }

    /// <param name="error">The driver's exception.</param>
    /// <param name="operation">What failed.</param>
    /// <param name="code">The server's code.</param>
    /// <param name="message">The server's message about one item; null for that of the first.</param>
    public DuplicateKeyException Explain(Exception error, Operation operation, int code, string? message = null)
    {
        var report = DuplicateKeyReport.Read(message ?? MessagesOf(error).FirstOrDefault() ?? "", operation.Collection);
        var index = report is null ? null : IndexOf(report, error, operation) ?? new(report.LikelyName, []);
        var advice = index?.Keys.Select(key => OwnerOf(report!, operation)?.AdviceOn(key)).OfType<string>() ?? [];
        return new(string.Join(' ', advice.Prepend(Explanation(operation, index?.Name))), error)
        {
            ServerCode = code,
            IndexName = index?.Name,
            Properties = index is null ? [] : PropertiesOf(index, OwnerOf(report!, operation)),
        };
    }

    private static string Explanation(Operation operation, string? index) =>
        $"{DriverErrors.Failed(operation)}: another document has the same id, or the same key in a unique index. "
        + "It may be one that a query filter hides. "
        + (index is null ? "The inner exception has the details." : $"The index is '{index}'.");

    private static List<string> PropertiesOf(UniqueIndex index, IIndexOwner? owner) =>
        [.. index.Keys.Select(key => owner?.PropertyAt(key) ?? key)];

    // A pipeline or a callback can write to another collection than its own.
    private static IIndexOwner? OwnerOf(DuplicateKeyReport report, Operation operation) =>
        report.Collection == operation.Collection ? operation.Owner : null;

    private static IEnumerable<string> MessagesOf(Exception error) => error switch
    {
        MongoBulkWriteException bulk => MessagesOf(bulk.WriteErrors),
        ClientBulkWriteException bulk => MessagesOf(bulk.WriteErrors?.Values ?? []),
        MongoWriteException { WriteError: { } refusal } => MessagesOf([refusal]),
        MongoCommandException command when IsCode(command.Code) => [command.ErrorMessage ?? ""],
        _ => [],
    };

    private static IEnumerable<string> MessagesOf(IEnumerable<WriteError> refusals) =>
        refusals.Where(refusal => IsCode(refusal.Code)).Select(refusal => refusal.Message);

    private UniqueIndex? IndexOf(DuplicateKeyReport report, Exception error, Operation operation)
    {
        if ((error as MongoCommandException)?.Result?.GetValue("keyPattern", null) is BsonDocument { ElementCount: > 0 } keys)
        {
            return report.With(keys);
        }

        var declared = OwnerOf(report, operation)?.Specifications.Select(UniqueIndex.Of) ?? [];
        return report.OnlyReading ?? report.Among([.. _listed ?? [], UniqueIndex.OfId, .. declared]);
    }
}
