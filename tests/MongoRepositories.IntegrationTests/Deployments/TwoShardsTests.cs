using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Scrolling;
using TestServers;

namespace MongoRepositories.IntegrationTests.Deployments;

/// <summary>Orders of the region eu are on shard a, and those of us on shard b.</summary>
[Category("TwoShards")]
[NonParallelizable] // A shard moves one chunk at a time.
public class TwoShardsTests(Way way) : DeploymentTest(way, Topology.TwoShards)
{
    public record Visit(string Id, int Count);

    [SetUp]
    public void ShardOrders() => ShardByRegion("order");

    [Test]
    public async Task Every_route_works_on_both_shards()
    {
        await AssertEveryRouteWorksAsync(Orders);

        Assert.That(CountsByShard("order"), Is.EqualTo([2, 1]));
    }

    [Test]
    public async Task A_save_that_changes_the_key_moves_the_document()
    {
        var order = await Orders.SaveAsync(new(1, "eu", 10));

        await Orders.SaveAsync(order with { Region = "us" });

        Assert.That(CountsByShard("order"), Is.EqualTo([0, 1]));
        Assert.That(await Orders.FindAllAsync(), Is.EqualTo([new Order(1, "us", 10, 2)]));
    }

    [Test]
    public async Task A_merging_save_that_changes_the_key_moves_the_unknown_elements_too()
    {
        Store("order", "{ _id: 1, region: 'eu', total: 1, version: 1, x: 1 }", "{ _id: 2, region: 'eu', total: 2, version: 1, x: 2 }");
        var orders = Create<IOrders>(mongo => mongo.KeepUnknownElements());

        var moved = await orders.SaveAsync(new(1, "us", 1, 1));
        await orders.SaveAllAsync([moved with { Total = 5 }, new(2, "eu", 6, 1)]);

        Assert.That(CountsByShard("order"), Is.EqualTo([1, 1]));
        AssertStored(
            "order", "{ _id: 1, region: 'us', total: 5, version: 3, x: 1 }", "{ _id: 2, region: 'eu', total: 6, version: 2, x: 2 }");
    }

    [Test]
    public async Task Pages_and_windows_merge_the_shards_in_order()
    {
        var orders = Orders;
        await orders.InsertAllAsync(Enumerable.Range(1, 9).Select(id => new Order(id, id % 2 == 0 ? "eu" : "us", id % 3)));

        var page = await orders.FindAllAsync(PageRequest.Of(1, 4, Sort.By("Total")));
        var windows = await Walk.AllAsync(position => orders.FindByOrderByTotalAsync(Limit.Of(2), position));

        Assert.That(page.Content.Select(order => order.Id), Is.EqualTo([4, 7, 2, 5]));
        Assert.That(page.TotalElements, Is.EqualTo(9));
        Assert.That(windows.SelectMany(window => window.Content).Select(order => order.Id), Is.EqualTo([3, 6, 9, 1, 4, 7, 2, 5, 8]));
    }

    [Test]
    public async Task A_transaction_changes_both_shards_or_neither()
    {
        var (orders, transactions) = (Orders, Factory().Transactions);
        await orders.InsertAllAsync([new(1, "eu", 10), new(2, "us", 20)]);
        async Task RaiseBothAsync()
        {
            await orders.UpdateByIdAsync(1, AddOne);
            await orders.UpdateByIdAsync(2, AddOne);
        }

        await InTransactionAsync(transactions, RaiseBothAsync);
        Assert.ThrowsAsync<DuplicateKeyException>(() => InTransactionAsync(transactions, async () =>
        {
            await RaiseBothAsync();
            await orders.InsertAsync(new(2, "us"));
        }));

        Assert.That(StoredTotals(), Is.EqualTo([11, 21]));
    }

    [Test]
    public async Task A_collection_that_is_sharded_by_id_needs_no_attribute()
    {
        Admin($"{{ shardCollection: '{Name}.visit', key: {{ _id: 'hashed' }} }}");
        var visits = Create<IMongoRepository<Visit, string>>();

        var saved = await visits.SaveAllAsync(Enumerable.Range(0, 40).Select(_ => new Visit(null, 1)));
        await visits.SaveAllAsync(saved.Select(visit => visit with { Count = 2 }));
        await visits.PatchAsync(saved[0].Id, new { Count = 7 });
        await visits.DeleteByIdAsync(saved[1].Id);

        Assert.That(CountsByShard("visit"), Has.Count.EqualTo(2).And.All.Positive);
        Assert.That(Stored("visit").Select(visit => visit["count"].AsInt32), Is.EquivalentTo(Enumerable.Repeat(2, 38).Append(7)));
    }

    private List<long> CountsByShard(string collection) =>
    [
        .. Database.GetCollection<BsonDocument>(collection).Aggregate().AppendStage<BsonDocument>("{ $collStats: { count: {} } }").ToList()
            .OrderBy(shard => shard["shard"]).Select(shard => shard["count"].ToInt64()),
    ];
}
