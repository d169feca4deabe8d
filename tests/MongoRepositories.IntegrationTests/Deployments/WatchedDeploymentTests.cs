using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.ChangeStreams;
using MongoRepositories.IntegrationTests.Tenants;
using TestServers;

namespace MongoRepositories.IntegrationTests.Deployments;

[Category("ThreeMembers")]
[NonParallelizable]
public class WatchedElectionTests : WatchTest
{
    protected override string ServerConnectionString => SharedClusters.Of(Topology.ThreeMembers).ConnectionString;

    [Test]
    public async Task A_watch_across_a_step_down_loses_and_repeats_nothing()
    {
        var writer = FactoryOn(Database.WithWriteConcern(WriteConcern.WMajority)).Create<ITickets>();
        var ids = Tickets.WatchByState("open", await NowAsync()).Select(change => (int)change.Id);
        var watching = ids.TakeWhile(id => id > 0).ToListAsync();
        var (election, written) = (Task.Run(() => Elections.StepDown(SharedClusters.Of(Topology.ThreeMembers))), 0);

        while (!election.IsCompleted)
        {
            await writer.InsertAsync(new(++written));
        }

        await election;
        await writer.InsertAllAsync([new(++written), new(-1)]);
        Assert.That(await watching.AsTask().WaitAsync(Patience), Is.EqualTo(Enumerable.Range(1, written)));
    }
}

[Category("TwoShards")]
[NonParallelizable]
public class WatchedShardsTests(Way way) : DeploymentTest(way, Topology.TwoShards)
{
    public record Sale(int Id, [ShardKey] string Region, [TenantId] string Tenant = null, int Total = 0);

    [Test]
    public async Task Changes_of_both_shards_come_in_order_and_a_delete_is_known_by_its_shard_key()
    {
        ShardByRegion("sale");
        Services.AddSingleton<ITenantProvider<string>>(new FixedTenant<string>("a"));
        var (template, sales) = (Factory().Template, Database.GetCollection<BsonDocument>("sale"));
        var start = await Twin(template).GetChangePositionAsync<Sale>();
        Store("sale", "{ _id: 1, region: 'eu', tenant: 'b' }");
        sales.UpdateOne("{ _id: 1, region: 'eu' }", "{ $set: { total: 1 } }");
        sales.DeleteOne("{ _id: 1, region: 'eu' }");
        template.Insert(new Sale(1, "eu"));
        template.Insert(new Sale(2, "us"));
        sales.UpdateOne("{ _id: 1, region: 'eu' }", "{ $set: { total: 2 } }");
        sales.DeleteOne("{ _id: 2, region: 'us' }");

        var own = await TakeAsync(template.WatchAsync((Sale _) => true, start), 3);
        var resumed = await TakeAsync(template.WatchAsync((Sale _) => true, own[0].Position), 2);
        var everyTenant = template.IgnoringFilters(QueryFilterNames.Tenant);
        var inUs = await TakeAsync(everyTenant.WatchAsync((Sale sale) => sale.Region == "us", start), 2);

        Assert.That(own.Select(change => $"{change.Kind} {change.Id}"), Is.EqualTo(["Inserted 1", "Inserted 2", "Updated 1"]));
        Assert.That(resumed, Is.EqualTo(own[1..]));
        Assert.That(inUs.Select(change => $"{change.Kind} {change.Id}"), Is.EqualTo(["Inserted 2", "Deleted 2"]));
    }

    private static Task<List<EntityChange<Sale>>> TakeAsync(IAsyncEnumerable<EntityChange<Sale>> changes, int count) =>
        changes.Take(count).ToListAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60));
}
