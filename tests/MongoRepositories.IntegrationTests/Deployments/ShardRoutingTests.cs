using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;
using MongoRepositories.IntegrationTests.Listeners;
using TestServers;

namespace MongoRepositories.IntegrationTests.Deployments;

/// <summary>Parcels of the region eu are on shard a, and those of us on shard b. Older routers are stricter, so run it on 7.0.</summary>
[Category("TwoShards")]
[NonParallelizable] // A shard moves one chunk at a time.
public class ShardRoutingTests(Way way) : DeploymentTest(way, Topology.TwoShards)
{
    private static readonly UpdateDefinition<Parcel> Weigh = Builders<Parcel>.Update.Inc(parcel => parcel.Weight, 1);

    public record Parcel(int Id, [ShardKey] string Region, int Weight = 0);

    public record Visit(string Id, int Count);

    public interface IParcelClaims : IRepository<Parcel, int>
    {
        [Update("{ $inc: { Weight: 10 } }")] Parcel FindFirstByRegionOrderByWeightDesc(string region);
        [Update("{ $inc: { Weight: 10 } }")] Parcel FindFirstOrderByWeight();
        [Update("{ $set: { Region: 'us' } }")] Parcel MoveFirstById(int id);
    }

    private IMongoRepository<Parcel, int> Parcels => Twin(Repository<Parcel, int>());

    private IMongoTemplate Template => Twin(Factory().Template);

    [SetUp]
    public void ShardParcels()
    {
        ShardByRegion("parcel");
        Store("parcel", "{ _id: 1, region: 'eu', weight: 1 }", "{ _id: 2, region: 'eu', weight: 2 }");
    }

    [Test]
    public void An_update_of_the_first_match_needs_the_key_or_an_id_before_version_7_1()
    {
        Store("parcel", "{ _id: 3, region: 'us', weight: 0 }");
        var queue = Factory().Create<IParcelClaims>();
        var version = Database.RunCommand<BsonDocument>("{ buildInfo: 1 }")["versionArray"];

        Assert.That(queue.FindFirstByRegionOrderByWeightDesc("eu"), Is.EqualTo(new Parcel(2, "eu", 12)));
        Assert.That(
            () => queue.FindFirstOrderByWeight(),
            new Version(version[0].AsInt32, version[1].AsInt32) >= new Version(7, 1)
                ? Is.EqualTo(new Parcel(3, "us", 10))
                : Throws.InstanceOf<DataAccessException>());
        Assert.That(queue.MoveFirstById(1), Is.EqualTo(new Parcel(1, "us", 1)));
    }

    [Test]
    public async Task The_template_writes_by_a_hex_id_in_either_form()
    {
        Admin($"{{ shardCollection: '{Name}.visit', key: {{ _id: 'hashed' }} }}");
        var ids = Enumerable.Range(1, 8).Select(number => $"{number:x24}").ToList();
        Store("visit", ids.Select((id, index) => index < 4 ? $"{{ _id: '{id}', count: 0 }}" : $"{{ _id: ObjectId('{id}'), count: 0 }}"));
        var count = Builders<Visit>.Update.Inc(visit => visit.Count, 1);
        var filters = ids.ConvertAll(id => Builders<Visit>.Filter.Eq(visit => visit.Id, id));

        foreach (var (id, filter) in ids.Zip(filters))
        {
            await Template.UpdateFirstAsync(filter, count);
            await Template.FindAndModifyAsync(filter, count);
            Assert.That(await Template.FindByIdAsync<Visit>(id), Is.EqualTo(new Visit(id, 2)));
        }

        var updated = await Template.BulkWriteAsync<Visit>(filters.Select(filter => new UpdateOneModel<Visit>(filter, count)));
        var deleted = await Template.BulkWriteAsync<Visit>(filters.Select(filter => new DeleteOneModel<Visit>(filter)));
        Assert.That((updated.ModifiedCount, deleted.DeletedCount), Is.EqualTo((8, 8)));
    }

    [Test]
    public async Task A_delete_returns_only_the_rows_that_it_took_from_either_shard()
    {
        ShardByRegion("order");
        Store("order", Enumerable.Range(1, 6).Select(id => $"{{ _id: {id}, region: '{(id % 2 == 0 ? "eu" : "us")}', total: 1 }}"));
        var rival = Database.GetCollection<BsonDocument>("order");
        var hooks = new Hooks<Order> { BeforeDelete = _ => rival.DeleteMany("{ _id: { $in: [2, 3] } }") };
        Services.AddSingleton<IEntityListener<Order>>(hooks);

        var deleted = await Twin(Factory().Create<IOrders>()).DeleteByTotalGreaterThanAsync(0);

        Assert.That(deleted.Select(order => order.Id), Is.EquivalentTo([1, 4, 5, 6]));
        Assert.That(Stored("order"), Is.Empty);
    }

    [Test]
    public async Task Every_write_by_id_can_move_a_document()
    {
        var toUs = Builders<Parcel>.Update.Set(parcel => parcel.Region, "us");
        Store("parcel", Enumerable.Range(3, 4).Select(id => $"{{ _id: {id}, region: 'eu', weight: {id} }}"));

        await Parcels.SaveAllAsync([new(1, "us"), new(2, "us"), new(3, "eu")]);
        await Template.UpdateFirstAsync("{ _id: 4 }", toUs);
        await Template.FindAndModifyAsync("{ _id: 5 }", toUs);
        await Template.BulkWriteAsync<Parcel>(
            [new UpdateOneModel<Parcel>("{ _id: 3 }", Weigh), new UpdateOneModel<Parcel>("{ _id: 6 }", toUs)]);

        Assert.That(Settled().Select(parcel => parcel["region"].AsString), Is.EqualTo(["us", "us", "eu", "us", "us", "us"]));
    }

    [Test]
    public async Task A_save_that_a_move_overtakes_leaves_one_document()
    {
        Services.AddSingleton<IEntityListener<Parcel>>(new Hooks<Parcel> { BeforeSave = _ => MoveFirstParcel() });

        await Parcels.SaveAsync(new(1, "eu", 7));

        Assert.That(Settled().Select(parcel => parcel["weight"].AsInt32), Is.EqualTo([7, 2]));
    }

    [Test]
    public async Task An_update_that_a_move_overtakes_finds_the_document()
    {
        using var client = new OwnClient(ConnectionString, settings => settings.ClusterConfigurator = cluster =>
            cluster.Subscribe<CommandStartedEvent>(started =>
            {
                if (started.CommandName == "findAndModify")
                {
                    MoveFirstParcel();
                }
            }));
        var parcels = Twin(new MongoRepositoryFactory(client.Database).Create<IMongoRepository<Parcel, int>>());

        Assert.That(await parcels.UpdateByIdAsync(1, Weigh), Is.EqualTo(new Parcel(1, "us", 2)));
    }

    [Test]
    public void A_move_that_was_applied_and_then_repeated_is_not_reported_as_refused()
    {
        var shutdown = "{ errorLabels: ['RetryableWriteError'], writeConcernError: { code: 91, errmsg: 'shutting down' } }";
        using var failing = new FailPoint(ConnectionString, ["update"], shutdown, times: 1);
        var parcels = Twin(new MongoRepositoryFactory(failing.Database).Create<IMongoRepository<Parcel, int>>());

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => parcels.SaveAllAsync([new(1, "us")]));

        Assert.That(error.Batch.UnknownIndexes, Is.EqualTo([0]));
        Assert.That(Settled()[0]["region"].AsString, Is.EqualTo("us"));
    }

    [Test]
    public async Task Two_owners_of_one_id_each_write_their_own_document()
    {
        var (eu, us) = (ParcelsOf("eu"), ParcelsOf("us"));
        Assert.ThrowsAsync<DuplicateKeyException>(() => us.SaveAsync(new(1, "us")));
        await us.InsertAsync(new(1, "us"));

        await eu.SaveAsync(new(1, "eu", 10));
        await us.SaveAsync(new(1, "us", 20));

        Assert.That(await us.UpdateByIdAsync(1, Weigh), Is.EqualTo(new Parcel(1, "us", 21)));
        Assert.That(await us.UpdateByIdAsync(2, Weigh), Is.Null);
        Assert.That(await eu.FindByIdAsync(1), Is.EqualTo(new Parcel(1, "eu", 10)));
    }

    [Test]
    public async Task Each_command_names_the_key_when_the_entity_or_a_query_filter_has_it()
    {
        await Parcels.SaveAllAsync([new(1, "eu", 5), new(2, "eu", 6)]);
        await ParcelsOf("eu").PatchAsync(1, new { Weight = 7 });
        await Parcels.DeleteAsync(new(1, "eu"));
        await Parcels.DeleteAllAsync([new(2, "eu")]);

        Assert.That(Commands.Names, Is.EqualTo(["find", "update", "findAndModify", "delete", "delete"]));
        Assert.That(Commands.All.Select(command => command.ToJson()), Has.All.Contains("\"region\" : \"eu\""));
        Assert.That(Stored("parcel"), Is.Empty);
    }

    [Test]
    public async Task An_entity_whose_key_was_changed_is_deleted_all_the_same()
    {
        await Parcels.DeleteAsync(new(1, "us"));
        await Parcels.DeleteAllAsync([new(2, "us")]);

        Assert.That(Stored("parcel"), Is.Empty);
    }

    [Test]
    public async Task A_transaction_reads_all_shards_as_of_one_moment()
    {
        var parcels = Parcels;
        await parcels.InsertAsync(new(3, "us", 3));
        using var rival = new OwnClient(ConnectionString);
        Parcel seen = null;

        await InTransactionAsync(Factory().Transactions, async () =>
        {
            await parcels.FindAllAsync(parcel => parcel.Region == "eu");
            rival.Database.GetCollection<BsonDocument>("parcel").UpdateOne("{ _id: 3, region: 'us' }", "{ $set: { weight: 9 } }");
            seen = await parcels.FindOneAsync(parcel => parcel.Region == "us");
        });

        Assert.That(seen.Weight, Is.EqualTo(3));
    }

    private IMongoRepository<Parcel, int> ParcelsOf(string region) =>
        Twin(Repository<Parcel, int>(mongo => mongo.AddQueryFilter<Parcel>(_ => parcel => parcel.Region == region)));

    private void MoveFirstParcel()
    {
        Database.GetCollection<BsonDocument>("parcel").UpdateOne("{ _id: 1, region: 'eu' }", "{ $set: { region: 'us' } }");
        Settled();
    }

    // An old router confirms a move before the shards show it. A write that changes nothing waits for them.
    private List<BsonDocument> Settled()
    {
        Database.GetCollection<BsonDocument>("parcel").UpdateMany("{}", "{ $unset: { absent: 1 } }");
        return Stored("parcel");
    }
}
