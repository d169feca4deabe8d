using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using MongoRepositories.Errors;

namespace MongoRepositories.Server;

/// <summary>What a registration says about logging.</summary>
internal sealed record LogSettings(TimeSpan SlowThreshold, bool ShowsValues)
{
    public static LogSettings Default { get; } = new(TimeSpan.FromMilliseconds(500), ShowsValues: false);
}

/// <summary>Logs each command at Debug, and a slow one at Warning. Nothing is formatted unless it is written.</summary>
internal sealed partial class CommandLog(ILogger logger, LogSettings settings)
{
    public const string Category = Errors.WarningLog.Category;

    private readonly ConcurrentDictionary<Type, bool> _lossyTypes = [];
    private int _hasWarnedOfOtherClient;

    /// <summary>The logger of the library's category, or one that writes nothing.</summary>
    public static ILogger LoggerOf(IServiceProvider services) =>
        services.GetService<ILoggerFactory>()?.CreateLogger(Category) ?? NullLogger.Instance;

    /// <summary>How long the command has taken, if that is to be logged.</summary>
    public TimeSpan? Due(long started) =>
        Stopwatch.GetElapsedTime(started) is var taken && logger.IsEnabled(IsSlow(taken) ? LogLevel.Warning : LogLevel.Debug)
            ? taken
            : null;

    public void Write(string repository, string method, Operation operation, TimeSpan taken, bool succeeded)
    {
        var (command, outcome) = (operation.Describe?.Invoke(), succeeded ? "took" : "failed after");
        var (name, collection) = (command?.Name ?? operation.Name, operation.Collection ?? "the database");
        var query = command is null ? "" : CommandText.Of(command, settings.ShowsValues);
        var milliseconds = Math.Round(taken.TotalMilliseconds, 1);
        if (IsSlow(taken) && !operation.Waits)
        {
            Slow(repository, method, name, collection, outcome, milliseconds, query);
        }
        else
        {
            Sent(repository, method, name, collection, outcome, milliseconds, query);
        }
    }

    /// <summary>Once is enough: it is the set-up that needs changing.</summary>
    public void WarnOfOtherClient(string repository, string method)
    {
        if (Interlocked.Exchange(ref _hasWarnedOfOtherClient, 1) == 0)
        {
            OutsideTransaction(repository, method);
        }
    }

    public void WarnOfDroppedElements(Type entity)
    {
        if (_lossyTypes.TryAdd(entity, true))
        {
            DroppedElements(entity.Display());
        }
    }

    [LoggerMessage(
        10,
        LogLevel.Warning,
        "The connection string has timeoutMS, which the driver ignores, so it limits no call. "
            + "Set socketTimeoutMS and serverSelectionTimeoutMS instead, or pass a CancellationToken.",
        EventName = "IgnoredTimeout")]
    public partial void WarnOfIgnoredTimeout();

    [LoggerMessage(
        170, LogLevel.Warning, "The watch of {Collection} was interrupted, and will resume. {Cause}", EventName = "WatchInterrupted")]
    public partial void WarnOfInterruptedWatch(string collection, string cause);

    private bool IsSlow(TimeSpan taken) => settings.SlowThreshold != Timeout.InfiniteTimeSpan && taken >= settings.SlowThreshold;

    [LoggerMessage(
        1, LogLevel.Debug, "{Repository}.{Method}: {Command} on {Collection} {Outcome} {Milliseconds} ms. {Query}", EventName = "Command")]
    private partial void Sent(
        string repository, string method, string command, string collection, string outcome, double milliseconds, string query);

    [LoggerMessage(
        2, LogLevel.Warning, "{Repository}.{Method} is slow: {Command} on {Collection} {Outcome} {Milliseconds} ms. {Query}",
        EventName = "SlowCommand")]
    private partial void Slow(
        string repository, string method, string command, string collection, string outcome, double milliseconds, string query);

    [LoggerMessage(
        3,
        LogLevel.Warning,
        "{Repository}.{Method} writes through another client than that of the transaction around it, so an abort will not take it back. "
            + "Give both registrations the same connection string and settings, or one IMongoClient. "
            + "If the write is meant to stand alone, run it in a transaction of its own client.",
        EventName = "OutsideTransaction")]
    private partial void OutsideTransaction(string repository, string method);

    [LoggerMessage(
        4,
        LogLevel.Warning,
        "Save replaces documents of {Entity} that have elements which the class does not have, and so drops those elements. "
            + "Keep them with KeepUnknownElements(). If they are meant to go, call Replace.",
        EventName = "DroppedElements")]
    private partial void DroppedElements(string entity);
}
