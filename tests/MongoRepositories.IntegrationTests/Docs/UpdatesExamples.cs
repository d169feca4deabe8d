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
    }
}
