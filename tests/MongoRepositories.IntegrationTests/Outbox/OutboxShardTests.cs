using MongoRepositories.IntegrationTests.Deployments;
using TestServers;

namespace MongoRepositories.IntegrationTests.Outbox;

[Category("TwoShards")]
[NonParallelizable]
public class OutboxShardTests(Way way) : DeploymentTest(way, Topology.TwoShards)
{
    [Test]
    public async Task The_first_write_may_go_to_another_shard_than_the_outbox()
    {
        ShardByRegion("depot");
        await using var app = new OutboxApp(Database);

        await Twin(app.Get<IMongoTemplate>()).SaveAsync(new Depot(1, "us", [new Noted("x")]));
        await app.StartAsync();

        app.WaitFor("x");
    }

    [Test]
    public async Task The_first_write_may_need_a_new_collection_on_another_shard()
    {
        var home = NewDatabaseName();
        Admin($"{{ enableSharding: '{Name}', primaryShard: 'a' }}");
        Admin($"{{ enableSharding: '{home}', primaryShard: 'b' }}");
        await using var app = new OutboxApp(
            Database, outbox => outbox.Database = _ => Client.GetDatabase(home), configure: mongo => mongo.UseIndexMode(IndexMode.None));
        await app.StartAsync();

        await Twin(app.Parcels).SaveAsync(new Parcel().Note("x"));

        app.WaitFor("x");
    }

    public record Depot(int Id, [ShardKey] string Region, [property: DomainEvents] List<object> Events);
}
