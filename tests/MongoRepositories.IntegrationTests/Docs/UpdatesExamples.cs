using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class UpdatesExamples : DatabaseTest
{
    public record Size(int Width, int Height);

    public record Product(int Id, string Name, string Brand, decimal Price, int Stock, Size Size, [Version] long Version = 0);

    public record ProductChanges(string? Name, decimal? Price, long? Version);

    public interface IProductRepository : IMongoRepository<Product, int>
    {
        [Update("{ $mul: { Price: ?factor } }")]
        Task<long> FindAndRepriceByBrandAsync(string brand, decimal factor);

        [Query("{ Id: ?id, Stock: { $gte: ?count } }")]
        [Update("[{ $set: { Stock: { $subtract: ['$Stock', ?count] } } }]")]
        Task<bool> TryReserveAsync(int id, int count);

        Task<long> FindAndUpdateByBrandAsync(string brand, UpdateDefinition<Product> update);
    }

    public record Slot(string Sku, string Size, int Quantity);

    public record Rack(int Id, List<Slot> Slots);

    public interface IRacks : IMongoRepository<Rack, int>
    {
        [Update("{ $set: { 'Slots.$.Quantity': ?quantity } }")]
        Task<long> FillBySlotsSkuAndSlotsSizeAsync(string sku, string size, int quantity);

        [Query("{ Id: ?id }")]
        [Update("{ $inc: { 'Slots.$[low].Quantity': 10 } }", ArrayFilters = ["{ 'low.Quantity': { $lt: ?least } }"])]
        Task RestockAsync(int id, int least);
    }

    public enum JobState { Waiting, Running, Done }

    [CompoundIndex("State", "-Priority")]
    public record Job(int Id, JobState State, int Priority, string? Worker = null);

    public interface IJobRepository : IMongoRepository<Job, int>
    {
        [Update("{ $set: { State: 'Running', Worker: ?worker } }")]
        Task<Job?> ClaimFirstByStateOrderByPriorityDescAsync(JobState state, string worker);
    }

    [Test]
    public async Task The_example_of_a_queue_runs()
    {
        var jobs = new MongoRepositoryFactory(Database).Create<IJobRepository>();
        jobs.InsertAll([new(1, JobState.Waiting, 1), new(2, JobState.Waiting, 2)]);

        while (await jobs.ClaimFirstByStateOrderByPriorityDescAsync(JobState.Waiting, "worker-1") is { } job)
        {
            await jobs.SaveAsync(job with { State = JobState.Done });
        }

        Assert.That(jobs.FindAll().Select(one => (one.State, one.Worker)), Has.Exactly(2).EqualTo((JobState.Done, "worker-1")));
    }

    [Test]
    public async Task The_examples_on_items_run()
    {
        var racks = new MongoRepositoryFactory(Database).Create<IRacks>();
        racks.Insert(new(1, [new("a", "S", 0), new("b", "L", 1), new("a", "L", 0)]));

        await racks.FillBySlotsSkuAndSlotsSizeAsync("a", "L", 5);
        await racks.RestockAsync(1, 2);

        Assert.That(racks.FindById(1).Slots.Select(slot => slot.Quantity), Is.EqualTo(new[] { 10, 11, 5 }));
    }

    [Test]
    public async Task The_examples_run()
    {
        var products = new MongoRepositoryFactory(Database).Create<IProductRepository>();
        var id = products.Insert(new(1, "Lamp", "Lux", 10, 0, new(1, 2))).Id;

        var restocked = await products.UpdateByIdAsync(id, Builders<Product>.Update.Inc(product => product.Stock, 5));

        await products.PatchAsync(id, new ProductChanges(Name: "Desk lamp", Price: null, restocked.Version));
        await products.PatchAsync(id, new { Size = new { Height = 40 } });

        Assert.That(await products.FindAndRepriceByBrandAsync("Lux", 2), Is.EqualTo(1));
        Assert.That((await products.TryReserveAsync(id, 3), await products.TryReserveAsync(id, 3)), Is.EqualTo((true, false)));
        Assert.That(products.FindById(id), Is.EqualTo(new Product(1, "Desk lamp", "Lux", 20, 2, new(1, 40), 6)));
        Assert.That(await products.FindAndUpdateByBrandAsync("Lux", Builders<Product>.Update.Set(one => one.Stock, 0)), Is.EqualTo(1));
    }
}
