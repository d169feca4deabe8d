using Microsoft.Extensions.Logging;

namespace MongoRepositories.Checking;

/// <summary>Counts the documents of a check or a normalization, and logs how far it has come.</summary>
internal sealed partial class ScanLog(EntityStore store, ILogger logger)
{
    private const int DocumentsPerEntry = 10_000;

    public ScanLog(EntityStore store)
        : this(store, CommandLog.LoggerOf(store.Call.Services))
    {
    }

    public long Documents { get; private set; }

    public long Changed { get; set; }

    private string Method => store.Call.Runner.Method;

    /// <summary>Comes before each document, so it is also where a scan stops when it is cancelled.</summary>
    public void Count()
    {
        store.Call.Token.ThrowIfCancellationRequested();
        if (++Documents % DocumentsPerEntry == 0)
        {
            Progress(Method, store.CollectionName, Documents, Changed);
        }
    }

    public void Finish() => Finished(Method, store.CollectionName, Documents, Changed);

    public void WarnOfSkipped(long documents, string reason)
    {
        if (documents > 0)
        {
            Skipped(Method, store.CollectionName, documents, reason);
        }
    }

    [LoggerMessage(
        130, LogLevel.Information, "{Method} on {Collection} is running: {Documents} documents read, {Changed} changed.",
        EventName = "ScanProgress")]
    private partial void Progress(string method, string collection, long documents, long changed);

    [LoggerMessage(
        131, LogLevel.Information, "{Method} on {Collection} has finished: {Documents} documents read, {Changed} changed.",
        EventName = "ScanFinished")]
    private partial void Finished(string method, string collection, long documents, long changed);

    [LoggerMessage(
        132, LogLevel.Warning, "{Method} on {Collection} left {Documents} documents as they were. {Reason}", EventName = "NotNormalized")]
    private partial void Skipped(string method, string collection, long documents, string reason);
}
