using System.Diagnostics;
using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;
using TestWorker;

namespace MongoRepositories.IntegrationTests.Migrations;

/// <summary>Another process begins a migration, and an instance in this one waits to run the same.</summary>
[Category("ThreeMembers")]
[NonParallelizable]
public sealed class MigrationFailoverTests : DatabaseTest
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    protected override string ServerConnectionString => Cluster.ConnectionString;

    private static TestCluster Cluster => SharedClusters.Of(Topology.ThreeMembers);

    [Test]
    public async Task A_killed_runner_is_followed_by_one_of_those_that_wait()
    {
        using var worker = Worker(lease: 3, seconds: 600);
        await worker.ReadLineAsync();
        var waiting = Task.WhenAll(StartWaiting(), StartWaiting());
        await Task.Delay(TimeSpan.FromSeconds(4));
        AssertSteps("worker begins");

        worker.Kill();
        await waiting;

        AssertAppliedAfter("worker begins", "waiter runs");
    }

    [Test]
    public async Task A_runner_that_blocks_and_starves_the_thread_pool_is_not_overtaken()
    {
        using var worker = Worker(lease: 3, seconds: 7, "starve");
        await worker.ReadLineAsync();

        await StartWaiting();

        Assert.That(await worker.ReadLineAsync(), Is.EqualTo("started"));
        AssertAppliedAfter("worker begins", "worker ends");
    }

    [Test]
    public async Task A_runner_keeps_its_lock_across_a_step_down()
    {
        using var worker = Worker(lease: 10, seconds: 14);
        await worker.ReadLineAsync();
        var waiting = StartWaiting();

        Elections.StepDown(Cluster);
        AssertSteps("worker begins");
        await waiting;

        Assert.That(await worker.ReadLineAsync(), Is.EqualTo("started"));
        AssertAppliedAfter("worker begins", "worker ends");
    }

    [Test]
    public async Task A_runner_keeps_its_lock_across_a_crash_of_the_primary()
    {
        using var worker = Worker(lease: 20, seconds: 22);
        await worker.ReadLineAsync();
        var waiting = StartWaiting();
        var primary = Database.RunCommand<BsonDocument>("{ hello: 1 }")["me"].AsString;
        var crashed = Cluster.Nodes.Single(node => node.Host == primary);

        crashed.Kill();
        try
        {
            await waiting;

            Assert.That(await worker.ReadLineAsync(), Is.EqualTo("started"));
            AssertAppliedAfter("worker begins", "worker ends");
        }
        finally
        {
            await crashed.StartAsync();
        }
    }

    [Test]
    public async Task A_runner_that_was_frozen_for_longer_than_its_lease_writes_nothing_more()
    {
        using var worker = Worker(lease: 3, seconds: 3);
        var process = await worker.ReadLineAsync();

        await SignalAsync("STOP", process);
        await StartWaiting();
        await SignalAsync("CONT", process);

        Assert.That(await worker.ReadLineAsync(), Does.Contain("could not be renewed"));
        AssertAppliedAfter("worker begins", "waiter runs");
    }

    private static async Task SignalAsync(string signal, string process)
    {
        using var kill = Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", signal, process]);
        await kill.WaitForExitAsync();
        Assert.That(kill.ExitCode, Is.Zero);
    }

    // Its client has the settings that are worst for a lock.
    private WorkerProcess Worker(int lease, int seconds, params string[] more)
    {
        var careless = new MongoUrlBuilder(ConnectionString) { W = 1, ReadPreference = ReadPreference.Secondary, RetryWrites = false };
        return WorkerProcess.Start<MigrationJob>([careless.ToString(), "worker", $"{lease}", $"{seconds}", .. more]);
    }

    private Task StartWaiting()
    {
        var waiter = new Instance(Database, "1")
        {
            Work = call => call.Template.InCollection("steps").InsertAsync(new BsonDocument("step", "waiter runs")),
        };
        return waiter.Template.MigrateAsync().WaitAsync(Patience);
    }

    private void AssertSteps(params string[] steps) => Assert.That(
        Database.GetCollection<BsonDocument>("steps").Find("{}").ToList().Select(one => one["step"].AsString), Is.EqualTo(steps));

    private void AssertAppliedAfter(params string[] steps)
    {
        AssertSteps(steps);
        Assert.That(Stored(Instance.History).Single()["applied"].AsBsonArray, Has.Count.EqualTo(1));
    }
}
