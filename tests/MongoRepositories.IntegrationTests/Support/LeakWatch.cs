using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Configuration;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Watches one client for what it leaves behind: by the driver's events and log, and by the server's counters.</summary>
public sealed class LeakWatch
{
    private readonly FakeLogCollector _log = new();
    private readonly IMongoDatabase _admin;
    private readonly (long Cursors, long Transactions) _before;
    private int _checkedOut, _waiting;

    /// <param name="observer">Another client, to ask the server with.</param>
    public LeakWatch(IMongoClient observer)
    {
        _admin = observer.GetDatabase("admin");
        _before = OpenOnServer();
    }

    /// <summary>The calls that have asked for a connection and have none yet.</summary>
    public int Waiting => Volatile.Read(ref _waiting);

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
        settings.ClusterConfigurator = Subscribe;
        var onlyTheClient = new LoggerFilterOptions { MinLevel = LogLevel.None }.AddFilter("MongoDB.Client", LogLevel.Debug);
        settings.LoggingSettings = new(new LoggerFactory([new FakeLoggerProvider(_log)], onlyTheClient));
    }

    /// <summary>Closes the client, as the driver tells the count of its sessions only then.</summary>
    public void AssertNothingIsLeft(IMongoClient client)
    {
        Eventually(() => Math.Max(0, OpenOnServer().Cursors - _before.Cursors), 0, "Cursors left on the server");
        Eventually(() => Math.Max(0, OpenOnServer().Transactions - _before.Transactions), 0, "Transactions left on the server");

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

    private (long Cursors, long Transactions) OpenOnServer()
    {
        var status = _admin.RunCommand<BsonDocument>("{ serverStatus: 1 }");
        return (status["metrics"]["cursor"]["open"]["total"].ToInt64(), status["transactions"]["currentOpen"].ToInt64());
    }
}
