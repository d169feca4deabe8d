using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;

namespace MongoRepositories.IntegrationTests.Deployments;

public record Order(int Id, [ShardKey] string Region, [Indexed] int Total = 0, [Version] int Version = 0);

public interface IOrders : IMongoRepository<Order, int>
{
    [QueryOptions(ReadPreference = "primary")]
    long CountByRegion(string region);

    [QueryOptions(ReadPreference = "primary")]
    Task<long> CountByRegionAsync(string region);

    Window<Order> FindByOrderByTotal(Limit limit, ScrollPosition position);

    Task<Window<Order>> FindByOrderByTotalAsync(Limit limit, ScrollPosition position);

    Order DeleteByTotal(int total);

    Task<Order> DeleteByTotalAsync(int total);

    List<Order> DeleteByTotalGreaterThan(int total);

    Task<List<Order>> DeleteByTotalGreaterThanAsync(int total);
}

/// <summary>Runs a fixture on servers of another topology than the one-node replica set.</summary>
public abstract class DeploymentTest(Way way, Topology topology) : BothWaysTest(way)
{
    protected static readonly UpdateDefinition<Order> AddOne = Builders<Order>.Update.Inc(order => order.Total, 1);

    protected TestCluster Cluster => SharedClusters.Of(topology);

    protected override string ServerConnectionString => Cluster.ConnectionString;

    protected string Name => Database.DatabaseNamespace.DatabaseName;

    protected IOrders Orders => OrdersIn(Database);

    protected IOrders OrdersIn(IMongoDatabase database) => Twin(new MongoRepositoryFactory(database).Create<IOrders>());

    protected BsonDocument Admin(string command) => Client.GetDatabase("admin").RunCommand<BsonDocument>(command);

    /// <summary>Puts the region eu on shard a, and us on shard b.</summary>
    protected void ShardByRegion(string collection)
    {
        Admin("{ balancerStop: 1 }");
        Admin($"{{ enableSharding: '{Name}', primaryShard: 'a' }}");
        Admin($"{{ shardCollection: '{Name}.{collection}', key: {{ region: 1 }} }}");
        Admin($"{{ split: '{Name}.{collection}', middle: {{ region: 'm' }} }}");
        Admin($"{{ moveChunk: '{Name}.{collection}', find: {{ region: 'us' }}, to: 'b', _waitForDelete: true }}");
    }

    /// <summary>Inserts, replaces, updates, reads and deletes, in regions at both ends of the alphabet.</summary>
    protected async Task AssertEveryRouteWorksAsync(IOrders orders)
    {
        var saved = await orders.SaveAllAsync([new(1, "eu", 10), new(2, "us", 20), new(3, "eu", 30), new(4, "us", 40), new(5, "us", 50)]);
        await orders.SaveAsync(saved[0] with { Total = 11 });
        var conflict = Assert.ThrowsAsync<OptimisticLockingException>(() => orders.SaveAllAsync([saved[0], saved[1] with { Total = 21 }]));

        Assert.That(conflict.Batch.FailedIndexes, Is.EqualTo([0]));
        Assert.That(await orders.UpdateByIdAsync(2, AddOne), Is.EqualTo(new Order(2, "us", 22, 3)));
        Assert.That(await orders.PatchAsync(3, new { Total = 31 }), Is.EqualTo(new Order(3, "eu", 31, 2)));
        Assert.That(await orders.DeleteByTotalAsync(40), Is.EqualTo(saved[3]));
        await orders.DeleteAsync(saved[4]);
        var large = await orders.SaveAllAsync([new(6, "eu", 60), new(7, "us", 70), new(8, "eu", 80)]);
        Assert.That(await orders.DeleteByTotalGreaterThanAsync(50), Is.EquivalentTo(large));
        Assert.That(await orders.CountByRegionAsync("eu"), Is.EqualTo(2));
        Assert.That(await orders.FindByIdAsync(1), Is.EqualTo(new Order(1, "eu", 11, 2)));
        Assert.That(StoredTotals(), Is.EqualTo([11, 22, 31]));
    }

    protected IEnumerable<int> StoredTotals() => Stored("order").Select(order => order["total"].AsInt32);
}
