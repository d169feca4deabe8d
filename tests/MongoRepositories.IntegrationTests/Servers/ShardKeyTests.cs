using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Servers;

/// <summary>The filters that a router is given. TwoShardsTests runs such calls on a sharded cluster.</summary>
public class ShardKeyTests(Way way) : BothWaysTest(way)
{
    public record Order(int Id, [ShardKey, Field("r")] string Region, int Total = 0);

    public record Ledger(int Id, [ShardKey] string Region, [Version] int Version = 0);

    public record Address([ShardKey] string Country);

    public record Customer(int Id, Address Address);

    public interface IOrders : IMongoRepository<Order, int>
    {
        Task<Order> DeleteByTotalAsync(int total);
        Order DeleteByTotal(int total);
    }

    public record Parcel(int Id);

    public interface IParcels : IMongoRepository<Parcel, int>
    {
        Parcel RemoveByIdIn(params int[] ids);
    }

    private IOrders Orders => Create<IOrders>();

    [SetUp]
    public void StoreOrders()
    {
        Store("order", "{ _id: 1, r: 'eu', total: 5 }", "{ _id: 2, total: 6 }");
        Commands.Clear();
    }

    [Test]
    public async Task A_save_names_the_stored_key_or_else_its_own()
    {
        await Orders.SaveAllAsync([new(1, "us"), new(2, "us"), new(3, "us")]);

        Assert.That(Commands.Names, Is.EqualTo(["find", "update"]));
        Assert.That(Updated(), Is.EqualTo(Json("{ _id: 1, r: 'eu' }", "{ _id: 2, r: null }", "{ _id: 3, r: 'us' }")));
        Assert.That(Stored("order").Select(order => order["r"].AsString), Is.EqualTo(["us", "us", "us"]));
    }

    [Test]
    public async Task A_second_save_in_a_batch_follows_the_document()
    {
        await Orders.SaveAllAsync([new(1, "us"), new(1, "asia")]);

        Assert.That(Updated(), Is.EqualTo(Json("{ _id: 1, r: 'eu' }", "{ _id: 1, r: 'us' }")));
    }

    [Test]
    public async Task Versioned_saves_name_the_key_and_still_find_conflicts()
    {
        var ledgers = Create<IMongoRepository<Ledger, int>>();
        var saved = await ledgers.SaveAllAsync([new(1, "eu"), new(2, "us")]);
        await ledgers.SaveAsync(saved[0] with { Region = "us" });

        Assert.That(
            Updated(), Is.EqualTo(Json("{ _id: 1, region: 'eu' }", "{ _id: 2, region: 'us' }", "{ _id: 1, region: 'eu', version: 1 }")));
        Assert.That(Assert.ThrowsAsync<OptimisticLockingException>(() => ledgers.SaveAllAsync(saved)).Batch.FailedIndexes, Is.EqualTo([0]));
    }

    [Test]
    public async Task An_update_or_a_delete_that_returns_its_document_names_the_key()
    {
        Assert.That((await Orders.PatchAsync(1, new { Total = 7 })).Total, Is.EqualTo(7));
        Assert.That(await Orders.UpdateByIdAsync(9, Builders<Order>.Update.Inc(order => order.Total, 1)), Is.Null);
        Assert.That((await Orders.DeleteByTotalAsync(7)).Id, Is.EqualTo(1));

        Assert.That(
            Commands.Named("findAndModify").Select(command => command["query"].ToJson()),
            Is.EqualTo(Json("{ _id: 1, r: 'eu' }", "{ _id: 9, r: null }", "{ _id: 1, total: 7, r: 'eu' }")));
    }

    [Test]
    public async Task A_key_that_a_query_filter_also_names_is_sent_once()
    {
        await Create<IOrders>(mongo => mongo.AddQueryFilter<Order>(_ => order => order.Region == "eu")).SaveAsync(new(1, "eu"));

        Assert.That(Updated(), Is.EqualTo(Json("{ _id: 1, r: 'eu' }")));
    }

    [Test]
    public void The_id_is_sent_once_as_it_may_be_the_key()
    {
        Store("parcel", "{ _id: 1 }");

        Assert.That(Create<IParcels>().RemoveByIdIn(1), Is.EqualTo(new Parcel(1)));
        Assert.That(Commands.Only("findAndModify")["query"], Is.EqualTo(new BsonDocument("_id", 1)));
    }

    [Test]
    public async Task An_insert_needs_no_look_up()
    {
        await Orders.InsertAsync(new(3, "eu"));

        Assert.That(Commands.Names, Is.EqualTo(["insert"]));
    }

    [Test]
    public void A_key_inside_an_embedded_object_is_refused() => Assert.That(
        () => Create<IMongoRepository<Customer, int>>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Address.Country is embedded"));

    private static IEnumerable<string> Json(params string[] filters) => filters.Select(filter => BsonDocument.Parse(filter).ToJson());

    private List<string> Updated() =>
        [.. Commands.Named("update").SelectMany(command => command["updates"].AsBsonArray).Select(update => update["q"].ToJson())];
}
