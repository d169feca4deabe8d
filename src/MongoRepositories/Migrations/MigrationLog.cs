using Microsoft.Extensions.Logging;

namespace MongoRepositories.Migrations;

/// <summary>Logs the progress of migrations, and what befalls their lock.</summary>
internal sealed partial class MigrationLog(ILogger logger)
{
    public static MigrationLog Of(IServiceProvider services) => new(CommandLog.LoggerOf(services));

    [LoggerMessage(
        160, LogLevel.Information, "Migration {Migration} is running on {Database} ({Number} of {Count}).", EventName = "MigrationStarted")]
    public partial void Started(string migration, string database, int number, int count);

    [LoggerMessage(
        161, LogLevel.Information, "Migration {Migration} was applied to {Database} in {Milliseconds} ms.", EventName = "MigrationApplied")]
    public partial void Applied(string migration, string database, long milliseconds);

    [LoggerMessage(
        162, LogLevel.Information, "Waiting for {Owner}, which has the lock on the migrations of {Database}. The next one is {Migration}.",
        EventName = "MigrationWaiting")]
    public partial void Waiting(string? owner, string database, string migration);

    [LoggerMessage(
        163, LogLevel.Warning, "Migration {Migration} sorts before {Later}, which {Database} has had already. It runs out of order.",
        EventName = "MigrationOutOfOrder")]
    public partial void OutOfOrder(string migration, string later, string database);

    [LoggerMessage(
        164, LogLevel.Information, "{Database} has had migrations that this registration does not have: {Migrations}.",
        EventName = "UnknownMigrations")]
    public partial void Unknown(string database, string migrations);

    [LoggerMessage(
        165, LogLevel.Warning, "The lock on migrations could not be renewed. Renewals go on until its lease is nearly over.",
        EventName = "MigrationLockNotRenewed")]
    public partial void NotRenewed(Exception error);

    [LoggerMessage(
        166, LogLevel.Warning, "The lock on migrations could not be released. It is free when its lease is over.",
        EventName = "MigrationLockNotReleased")]
    public partial void NotReleased(Exception error);

    [LoggerMessage(
        167, LogLevel.Warning, "A callback that a migration registered on its CancellationToken threw.",
        EventName = "MigrationCallbackFailed")]
    public partial void CallbackFailed(Exception error);
}
