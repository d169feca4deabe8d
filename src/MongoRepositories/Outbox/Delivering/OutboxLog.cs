using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.Outbox;

/// <summary>An exception's message may quote data, so without <c>LogValues()</c> only its type is logged.</summary>
internal sealed partial class OutboxLog(ILogger logger, LogSettings settings)
{
    private readonly ConcurrentDictionary<(string Type, bool IsKept), bool> _unhandled = [];

    public void Failed(Guid id, string type, int attempt, Exception error) => LogFailed(Shown(error), id, type, attempt, Cause(error));

    public void Parked(Guid id, string type, int attempts, Exception? error) => LogParked(Shown(error), id, type, attempts, Cause(error));

    public void Interrupted(Exception error, CancellationToken stopping)
    {
        if (!stopping.IsCancellationRequested)
        {
            LogInterrupted(Shown(error), error is OperationCanceledException ? "a lease that could not be renewed" : Cause(error));
        }
    }

    /// <summary>Logs each class once.</summary>
    public void NoHandler(string type, bool isKept)
    {
        if (_unhandled.TryAdd((type, isKept), true))
        {
            LogNoHandler(type, isKept ? "retried and then parked" : "deleted");
        }
    }

    private static string Cause(Exception? error) => error?.GetType().Name ?? "an attempt that did not finish";

    private Exception? Shown(Exception? error) => settings.ShowsValues ? error : null;

    [LoggerMessage(
        180, LogLevel.Warning, "Attempt {Attempt} to deliver the event {Id} of type {Type} failed with {Cause}. It will be retried.",
        EventName = "DeliveryFailed")]
    private partial void LogFailed(Exception? error, Guid id, string type, int attempt, string cause);

    [LoggerMessage(
        181,
        LogLevel.Error,
        "The event {Id} of type {Type} is parked after {Attempts} attempts, the last ending with {Cause}. Its entity's later events wait "
            + "until you retry or discard it with IMongoOutbox.",
        EventName = "EventParked")]
    private partial void LogParked(Exception? error, Guid id, string type, int attempts, string cause);

    [LoggerMessage(182, LogLevel.Warning, "The outbox was interrupted by {Cause}, and will try again.", EventName = "OutboxInterrupted")]
    private partial void LogInterrupted(Exception? error, string cause);

    [LoggerMessage(
        183,
        LogLevel.Warning,
        "This process has no handler for events of type {Type}, so they are {Outcome}. If another process has one, register it here too, "
            + "or set OutboxOptions.DeliversEvents to false here.",
        EventName = "NoEventHandler")]
    private partial void LogNoHandler(string type, string outcome);
}
