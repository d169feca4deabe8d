using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.Execution;

/// <summary>What a registration says about logging.</summary>
internal sealed record LogSettings(TimeSpan SlowThreshold, bool ShowsValues)
{
    public static LogSettings Default { get; } = new(TimeSpan.FromMilliseconds(500), ShowsValues: false);
}

/// <summary>Logs each command at Debug, and a slow one at Warning. Nothing is formatted unless it is written.</summary>
internal sealed partial class CommandLog(ILogger logger, LogSettings settings)
{
    public const string Category = "MongoRepositories";

    public bool IsEnabled => logger.IsEnabled(LogLevel.Warning) || logger.IsEnabled(LogLevel.Debug);

    /// <summary>How long the command has taken, if that is to be logged.</summary>
    public TimeSpan? Due(long started) =>
        Stopwatch.GetElapsedTime(started) is var taken && logger.IsEnabled(IsSlow(taken) ? LogLevel.Warning : LogLevel.Debug)
            ? taken
            : null;

    public void Write(string repository, string method, Operation operation, TimeSpan taken, bool succeeded)
    {
        var (command, outcome) = (operation.Command, succeeded ? "took" : "failed after");
        var (name, collection) = (command?.Name ?? operation.Name, operation.Collection ?? "the database");
        var query = command is null ? "" : CommandText.Of(command, settings.ShowsValues);
        var milliseconds = Math.Round(taken.TotalMilliseconds, 1);
        if (IsSlow(taken))
        {
            Slow(repository, method, name, collection, outcome, milliseconds, query);
        }
        else
        {
            Sent(repository, method, name, collection, outcome, milliseconds, query);
        }
    }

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
}
