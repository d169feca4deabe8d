using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;

namespace MongoRepositories.IntegrationTests.Deployments;

public class StandaloneTests(Way way) : DeploymentTest(way, Topology.Standalone)
{
    [Test]
    public Task Every_route_works() => AssertEveryRouteWorksAsync(Orders);

    [Test]
    public async Task Declared_indexes_are_created()
    {
        var factory = Factory();
        factory.Create<IOrders>();

        await Twin(factory.Template).EnsureIndexesAsync();

        var keys = Database.GetCollection<BsonDocument>("order").Indexes.List().ToList().Select(index => index["key"].AsBsonDocument);
        Assert.That(keys.SelectMany(key => key.Names), Is.EquivalentTo(["_id", "total"]));
    }

    [Test]
    public async Task A_transaction_is_refused_with_the_cure_and_the_next_call_works()
    {
        var error = Assert.ThrowsAsync<DataAccessException>(
            () => InTransactionAsync(Factory().Transactions, () => Orders.SaveAsync(new(1, "eu", 10))));
        await Orders.SaveAsync(new(2, "eu", 20));

        Assert.That((error.IsTransient, error.Message.Contains("--replSet", StringComparison.Ordinal)), Is.EqualTo((false, true)));
        Assert.That(StoredTotals(), Is.EqualTo([20]));
    }

    [Test]
    public async Task A_write_that_is_cut_is_not_retried()
    {
        await Orders.SaveAsync(new(1, "eu", 10));
        using var failing = new FailPoint(ConnectionString, ["findAndModify"], "{ closeConnection: true }", times: 1);

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => OrdersIn(failing.Database).UpdateByIdAsync(1, AddOne));

        Assert.That(error.IsTransient, Is.True);
        Assert.That(StoredTotals(), Is.EqualTo([10]));
    }
}
