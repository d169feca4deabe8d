using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Faults;

public class OutageTests(Way way) : FaultTest(way)
{
    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(200);

    [Test]
    public async Task A_repository_made_while_the_server_is_down_works_once_it_is_back()
    {
        Proxy.Settings.ServerSelectionTimeout = Brief;
        Proxy.GoDown();
        var crate = new Crate { Weight = 10 };

        Assert.That(Lost(() => Crates.SaveAsync(crate)).Message, Does.Contain("Check that the server is up"));
        Proxy.Resume();
        AwaitServer();
        await Crates.SaveAsync(crate);

        Assert.That((crate.Version, StoredCrate(crate.Id)), Is.EqualTo((1, ((int, int)?)(10, 1))));
    }

    [Test]
    public async Task A_call_waits_for_a_server_that_comes_back_in_time()
    {
        Proxy.GoDown();
        var crates = Crates;
        var counting = Task.Run(() => crates.CountAsync());
        LeakWatch.Eventually(() => Proxy.Client.Cluster.Description.Servers is [{ HeartbeatException: not null }], true, "The outage");

        Assert.That(counting.IsCompleted, Is.False);
        Proxy.Resume();
        Assert.That(await counting, Is.EqualTo(7));
    }

    [Test]
    public async Task A_host_that_creates_indexes_fails_to_start_without_its_server_and_starts_with_it()
    {
        Proxy.Settings.ServerSelectionTimeout = Brief;
        Proxy.GoDown();
        await using var services = new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.AddRepository<ICrates>().UseDatabase(_ => Proxied).UseIndexMode(IndexMode.Create))
            .BuildServiceProvider();
        var startup = services.GetServices<IHostedService>().OfType<IHostedLifecycleService>().Single();

        Assert.That(Lost(() => startup.StartingAsync(default)).Message, Does.Contain("indexes").And.Contain("'crate'"));
        Proxy.Resume();
        AwaitServer();
        await startup.StartingAsync(default);

        Assert.That(Database.GetCollection<BsonDocument>("crate").Indexes.List().ToList(), Has.Count.EqualTo(2));
    }

    [Test]
    public async Task A_stalled_write_ends_at_the_socket_timeout_and_keeps_the_version_that_was_read()
    {
        Proxy.Settings.SocketTimeout = Brief * 5;
        var crate = new Crate { Id = "a", Weight = 10, Version = 1 };
        var applied = Proxy.Twice(Fault.StallAfter, "update");

        var error = Lost(() => Crates.SaveAsync(crate));
        await applied;

        Assert.That(error.Message, Does.Contain("did not answer in time").And.Contain("may or may not"));
        Assert.That((crate.Version, StoredCrate("a")), Is.EqualTo((1, ((int, int)?)(10, 2))));
    }

    [Test]
    public async Task A_stall_that_passes_costs_only_time()
    {
        var held = Proxy.Once(Fault.StallAfter, "getMore");
        var listing = Task.Run(() => ListAsync());
        await held.WaitAsync(Patience);

        Proxy.Resume();

        Assert.That((await listing).Select(crate => crate.Weight), Is.EqualTo(Enumerable.Range(1, 7)));
    }

    [Test]
    public async Task A_call_that_gets_no_connection_in_time_is_a_resource_error()
    {
        (Proxy.Settings.MaxConnectionPoolSize, Proxy.Settings.WaitQueueTimeout) = (1, Brief * 2);
        var (crates, held) = (Crates, Proxy.Once(Fault.StallBefore, "find"));
        var holding = Task.Run(() => crates.FindByIdAsync("a"));
        await held.WaitAsync(Patience);

        Assert.That(Lost(() => crates.CountAsync()).Message, Does.Contain("no server or connection"));
        Proxy.Resume();
        Assert.That((await holding).Weight, Is.EqualTo(1));
    }
}
