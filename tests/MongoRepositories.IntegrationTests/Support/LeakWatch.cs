using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Configuration;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Watches one client for what it leaves behind: by the driver's events and log, and by what the server holds for it.</summary>
/// <param name="observed">The database that the watched client uses, through another client.</param>
public sealed class LeakWatch(IMongoDatabase observed)
{
    private readonly FakeLogCollector _log = new();
    private int _checkedOut, _waiting;

    /// <summary>The calls that have asked for a connection and have none yet.</summary>
    public int Waiting => Volatile.Read(ref _waiting);

    public long OpenCursors => CountOnServer($"{{ cursor: {{ $exists: true }}, ns: /^{Name}[.]/ }}");

    public long OpenTransactions => CountOnServer($"{{ transaction: {{ $exists: true }}, appName: '{Name}' }}");

    private string Name => observed.DatabaseNamespace.DatabaseName;

    /// <summary>Waits for what happens in the background, and fails with the last value if it does not.</summary>
    public static void Eventually<T>(Func<T> actual, T expected, string what)
    {
        var (last, started) = (actual(), Stopwatch.GetTimestamp());
        for (; !Equals(last, expected) && Stopwatch.GetElapsedTime(started).TotalSeconds < 15; last = actual())
        {
            Thread.Sleep(5);
        }

        Assert.That(last, Is.EqualTo(expected), what);
    }

    public void Watch(MongoClientSettings settings)
    {
        settings.ApplicationName = Name;
        settings.ClusterConfigurator = Subscribe;
        var onlyTheClient = new LoggerFilterOptions { MinLevel = LogLevel.None }.AddFilter("MongoDB.Client", LogLevel.Debug);
        settings.LoggingSettings = new(new LoggerFactory([new FakeLoggerProvider(_log)], onlyTheClient));
    }

    /// <summary>Closes the client, as the driver tells the count of its sessions only then.</summary>
    public void AssertNothingIsLeft(IMongoClient client)
    {
        Eventually(() => OpenCursors, 0, "Cursors left on the server");
        Eventually(() => OpenTransactions, 0, "Transactions left on the server");

        // A cursor that is closed in the background gives its session back a moment after its connection.
        Eventually(() => IsIdle() && !SpinWait.SpinUntil(() => !IsIdle(), 15), true, "Connections given back");
        ClusterRegistry.Instance.UnregisterAndDisposeCluster(client.Cluster);
        var counts = _log.GetSnapshot().Single(record => record.GetStructuredStateValue("sessionsAcquired") is not null);
        Assert.That(counts.GetStructuredStateValue("sessionsReturned"), Is.EqualTo(counts.GetStructuredStateValue("sessionsAcquired")));
    }

    private bool IsIdle() => Volatile.Read(ref _checkedOut) + Waiting == 0;

    private void Subscribe(ClusterBuilder cluster) => cluster
        .Subscribe<ConnectionPoolCheckingOutConnectionEvent>(_ => Interlocked.Increment(ref _waiting))
        .Subscribe<ConnectionPoolCheckingOutConnectionFailedEvent>(_ => Interlocked.Decrement(ref _waiting))
        .Subscribe<ConnectionPoolCheckedOutConnectionEvent>(_ =>
        {
            Interlocked.Increment(ref _checkedOut);
            Interlocked.Decrement(ref _waiting);
        })
        .Subscribe<ConnectionPoolCheckedInConnectionEvent>(_ => Interlocked.Decrement(ref _checkedOut));

    // The server's own counters would include the tests that run beside this one.
    private long CountOnServer(string filter) => observed.Client.GetDatabase("admin").Aggregate()
        .AppendStage<BsonDocument>("{ $currentOp: { allUsers: true, idleCursors: true, idleSessions: true } }")
        .Match(filter)
        .Count().SingleOrDefault()?.Count ?? 0;
}
