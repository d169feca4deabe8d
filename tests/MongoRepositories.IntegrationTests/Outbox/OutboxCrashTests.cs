using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using TestServers;
using TestWorker;
using static TestWorker.OutboxJob;

namespace MongoRepositories.IntegrationTests.Outbox;

// An election would disturb the other tests of the set.
[Category("ThreeMembers")]
[NonParallelizable]
public class OutboxCrashTests : DatabaseTest
{
    private ConcurrentQueue<string> _handled;

    protected override string ServerConnectionString => SharedClusters.Of(Topology.ThreeMembers).ConnectionString;

    [SetUp]
    public void ForgetEvents() => _handled = [];

    [Test]
    public async Task A_process_that_is_killed_while_it_writes_and_delivers_loses_no_event()
    {
        using (var worker = WorkerProcess.Start<OutboxJob>(ConnectionString, "write"))
        {
            while (_handled.Count < 30)
            {
                _handled.Enqueue(await worker.ReadLineAsync());
            }

            worker.Kill();
            while (await worker.ReadLineAsync() is { } line)
            {
                _handled.Enqueue(line);
            }
        }

        Assert.That(Stored(OutboxApp.Events), Is.Not.Empty);
        await using var survivor = Instance();
        await survivor.StartAsync();

        AssertEveryTickWasHandledInOrder();
    }

    [Test]
    public async Task A_handler_that_takes_its_process_with_it_has_used_an_attempt()
    {
        await using var app = Instance(maxAttempts: 1);
        await app.Get<IMongoTemplate>().SaveAsync(new Meter { Id = 1 }.Tick());
        using var worker = WorkerProcess.Start<OutboxJob>(ConnectionString, "hang");
        Assert.That(await worker.ReadLineAsync(), Is.EqualTo("1 1"));

        worker.Kill();
        await app.StartAsync();

        Assert.That(app.WaitForParked().Error, Does.Contain("did not finish"));
        Assert.That(_handled, Is.Empty);
    }

    [Test]
    public async Task A_primary_that_steps_down_loses_no_event()
    {
        await using var one = Instance();
        await using var two = Instance();
        await Task.WhenAll(one.StartAsync(), two.StartAsync());
        var election = Task.Run(async () =>
        {
            LeakWatch.Eventually(() => _handled.Count > 10, true, "Events before the election");
            Elections.StepDown(SharedClusters.Of(Topology.ThreeMembers));
            await Task.Delay(300);
        });

        await Task.WhenAll(Enumerable.Range(1, Meters).Select(async id =>
        {
            for (var meter = new Meter { Id = id }; !election.IsCompleted;)
            {
                await (meter.Count % 2 == 0 ? one : two).Get<IMongoTemplate>().SaveAsync(meter.Tick());
                await Task.Delay(50);
            }
        }));

        await election;
        AssertEveryTickWasHandledInOrder();
    }

    private OutboxApp Instance(int maxAttempts = 10) => new(
        Database,
        outbox => (outbox.MaxAttempts, outbox.PollInterval, outbox.LeaseDuration) =
            (maxAttempts, TimeSpan.FromMilliseconds(200), TimeSpan.FromSeconds(3)),
        services => services.AddSingleton<IDomainEventHandler<IReading>>(new Recorder(_handled)));

    // An event may come again, but never after a later one of its entity.
    private void AssertEveryTickWasHandledInOrder()
    {
        OutboxApp.WaitUntilEmpty(Database);
        Assert.That(Stored("meter"), Has.Count.EqualTo(Meters));
        foreach (var meter in Stored("meter"))
        {
            var counts = _handled.Select(line => Array.ConvertAll(line.Split(' '), int.Parse))
                .Where(tick => tick[0] == meter["_id"].AsInt32)
                .Select(tick => tick[1])
                .ToList();
            Assert.That(counts, Is.Ordered);
            Assert.That(counts.Distinct(), Is.EqualTo(Enumerable.Range(1, meter["count"].AsInt32)));
        }
    }

    private sealed class Recorder(ConcurrentQueue<string> handled) : IDomainEventHandler<IReading>
    {
        public ValueTask HandleAsync(IReading domainEvent, CancellationToken cancellationToken)
        {
            handled.Enqueue($"{domainEvent.Meter} {domainEvent.Count}");
            return default;
        }
    }
}
