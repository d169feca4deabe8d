using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;

namespace MongoRepositories.IntegrationTests.Deployments;

// These tests stall and depose members of the set that they share.
[Category("ThreeMembers")]
[NonParallelizable]
public class ThreeMembersTests(Way way) : DeploymentTest(way, Topology.ThreeMembers)
{
    public record Invoice(int Id, [DocumentReference] Order Order);

    private IMongoDatabase OnEveryMember => Database.WithWriteConcern(new WriteConcern(3, TimeSpan.FromSeconds(60)));

    private string Primary => Admin("{ hello: 1 }")["me"].AsString;

    [SetUp]
    public Task StoreOneOrder() => OrdersIn(OnEveryMember).SaveAsync(new(1, "eu", 10));

    [TearDown]
    public void ResumeReplication() => SetReplicationFailPoint(Cluster.Nodes, "off");

    [Test]
    public async Task Every_route_works_for_a_client_that_reads_from_secondaries()
    {
        var orders = OrdersIn(OnEveryMember.WithReadPreference(ReadPreference.Secondary));
        await orders.DeleteAllAsync();

        await AssertEveryRouteWorksAsync(orders);
    }

    [Test]
    public async Task A_read_from_a_secondary_lags_unless_its_method_asks_for_the_primary()
    {
        var orders = WithLaggingSecondaries();
        await orders.SaveAsync(new(2, "eu", 20));

        Assert.That(await orders.CountAsync(), Is.EqualTo(1));
        Assert.That(await orders.CountByRegionAsync("eu"), Is.EqualTo(2));
    }

    [Test]
    public async Task The_reads_that_a_write_depends_on_use_the_primary()
    {
        var orders = WithLaggingSecondaries();
        await orders.SaveAsync(new(2, "us", 20));

        Assert.That(await orders.UpdateByIdAsync(2, AddOne), Is.EqualTo(new Order(2, "us", 21, 2)));
        Assert.That(await orders.DeleteByTotalAsync(21), Is.EqualTo(new Order(2, "us", 21, 2)));
    }

    [Test]
    public async Task A_reference_that_the_secondaries_lack_is_loaded_and_survives_a_save()
    {
        OnEveryMember.GetCollection<BsonDocument>("invoice").InsertOne(BsonDocument.Parse("{ _id: 1, order: 2 }"));
        var order = await WithLaggingSecondaries().SaveAsync(new(2, "us", 20));
        var lagging = Database.WithReadPreference(ReadPreference.Secondary).WithWriteConcern(WriteConcern.W1);
        var invoices = Twin(new MongoRepositoryFactory(lagging).Create<IMongoRepository<Invoice, int>>());

        var invoice = await invoices.SaveAsync(await invoices.FindByIdAsync(1));

        Assert.That(invoice.Order, Is.EqualTo(order));
        AssertStored("invoice", "{ _id: 1, order: 2 }");
    }

    [Test]
    public async Task A_transaction_reads_from_the_primary()
    {
        using var client = new OwnClient(
            ConnectionString, settings => (settings.ReadPreference, settings.WriteConcern) = (ReadPreference.Secondary, WriteConcern.W1));
        var (orders, count) = (OrdersIn(client.Database), 0L);
        StopReplication();
        await orders.SaveAsync(new(2, "eu", 20));

        await InTransactionAsync(new MongoRepositoryFactory(client.Database).Transactions, async () => count = await orders.CountAsync());

        Assert.That((count, await orders.CountAsync()), Is.EqualTo((2, 1)));
    }

    [Test]
    public void A_write_that_no_majority_confirms_in_time_is_unknown_and_stays_on_the_primary()
    {
        var orders = OrdersIn(Database.WithWriteConcern(WriteConcern.WMajority.With(wTimeout: TimeSpan.FromMilliseconds(200))));
        StopReplication();

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => orders.InsertAllAsync([new(2, "eu", 20), new(3, "eu", 30)]));

        Assert.That((error.ServerCode, error.IsTransient), Is.EqualTo((64, true)));
        Assert.That(error.Batch.UnknownIndexes, Is.EqualTo([0, 1]));
        Assert.That(StoredTotals(), Is.EqualTo([10, 20, 30]));
    }

    [Test]
    public async Task Updates_across_a_step_down_are_each_applied_once()
    {
        var orders = OrdersIn(Database.WithWriteConcern(WriteConcern.WMajority));
        var (election, updates) = (Task.Run(StepDown), 0);

        for (; !election.IsCompleted; updates++)
        {
            await orders.UpdateByIdAsync(1, AddOne);
        }

        await election;
        Assert.That(updates, Is.Positive);
        Assert.That(await orders.FindByIdAsync(1), Is.EqualTo(new Order(1, "eu", 10 + updates, 1 + updates)));
    }

    [Test]
    public async Task Numbers_across_a_step_down_are_each_given_once()
    {
        var template = Twin(new MongoRepositoryFactory(Database.WithWriteConcern(WriteConcern.W1)).Template);
        List<long> numbers = [(await template.InsertAsync(new Sequences.Bill())).Number];
        var election = Task.Run(StepDown);

        for (var isLast = false; !isLast;)
        {
            isLast = election.IsCompleted;
            numbers.Add((await template.InsertAsync(new Sequences.Bill())).Number);
        }

        await election;
        Assert.That(numbers, Is.EqualTo(Enumerable.Range(1, numbers.Count)));
    }

    [Test]
    public void A_number_that_a_failover_could_take_back_is_not_given()
    {
        var hasty = Database.WithWriteConcern(WriteConcern.W1.With(wTimeout: TimeSpan.FromMilliseconds(200)));
        var template = Twin(new MongoRepositoryFactory(hasty).Template);
        StopReplication();

        Assert.ThrowsAsync<DataAccessResourceException>(() => template.InsertAsync(new Sequences.Bill()));

        Assert.That(Stored("bill"), Is.Empty);
    }

    [Test]
    public async Task A_transaction_whose_primary_steps_down_is_run_again_and_applied_once()
    {
        var (orders, attempts) = (Orders, 0);

        await InTransactionAsync(Factory().Transactions, async () =>
        {
            await orders.UpdateByIdAsync(1, AddOne);
            if (++attempts == 1)
            {
                StepDown();
            }

            await orders.SaveAsync(new(2, "eu", 20));
        });

        Assert.That(attempts, Is.GreaterThan(1));
        Assert.That(StoredTotals(), Is.EqualTo([11, 20]));
    }

    [Test]
    public async Task A_write_that_a_majority_confirmed_survives_a_crash_of_the_primary()
    {
        var orders = OrdersIn(Database.WithWriteConcern(WriteConcern.WMajority));
        var saved = await orders.SaveAsync(new(2, "eu", 20));
        var primary = Primary;
        var crashed = Cluster.Nodes.Single(node => node.Host == primary);

        crashed.Kill();
        try
        {
            Assert.That(await orders.SaveAsync(saved with { Total = 21 }), Is.EqualTo(new Order(2, "eu", 21, 2)));
            Assert.That(StoredTotals(), Is.EqualTo([10, 21]));
        }
        finally
        {
            await crashed.StartAsync();
        }
    }

    private static void SetReplicationFailPoint(IEnumerable<ServerNode> members, string mode)
    {
        foreach (var member in members)
        {
            using var direct = new OwnClient(member.DirectConnectionString);
            direct.Database.RunCommand<BsonDocument>($"{{ configureFailPoint: 'stopReplProducer', mode: '{mode}' }}");
        }
    }

    private void StopReplication()
    {
        var primary = Primary;
        SetReplicationFailPoint(Cluster.Nodes.Where(node => node.Host != primary), "alwaysOn");
    }

    private IOrders WithLaggingSecondaries()
    {
        StopReplication();
        return OrdersIn(Database.WithReadPreference(ReadPreference.Secondary).WithWriteConcern(WriteConcern.W1));
    }

    private void StepDown() => Elections.StepDown(Cluster);
}
