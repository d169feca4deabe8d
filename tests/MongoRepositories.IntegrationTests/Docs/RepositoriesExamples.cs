namespace MongoRepositories.IntegrationTests.Docs;

public class RepositoriesExamples : DatabaseTest
{
    public interface IProductRepository : IMongoRepository<Product, string>;

    public interface INamedRepository<T> : IMongoRepository<T, string> where T : class
    {
        Task<T?> FindByNameAsync(string name, CancellationToken token = default);
    }

    public interface INamedProducts : INamedRepository<Product>;

    public interface IProductCatalog : IRepository<Product, string>
    {
        Task<Product?> FindByIdAsync(string id, CancellationToken token = default);
        Task<Page<Product>> FindAllAsync(PageRequest page, CancellationToken token = default);
        long CountByPriceLessThan(decimal price);
    }

    [Test]
    public async Task The_built_in_members()
    {
        var factory = new MongoRepositoryFactory(Database);
        var products = factory.Create<IProductRepository>();

        var lamp = await products.SaveAsync(new Product { Name = "Lamp", Price = 40 });
        await products.SaveAsync(lamp with { Price = 35 });
        var found = await products.FindByIdAsync(lamp.Id);
        var cheap = await products.FindAllAsync(product => product.Price < 50, Sort.By("Name"));

        var sort = Sort.ByDescending<Product>(product => product.Price).And(Sort.By("Name"));
        var page = await products.FindAllAsync(PageRequest.Of(0, 20, sort));
        Page<string> names = page.Map(product => product.Name);

        Assert.That(found.Price, Is.EqualTo(35));
        Assert.That(cheap, Is.EqualTo(new[] { found }));
        Assert.That(names, Is.EqualTo(new Page<string>(["Lamp"], 0, 20, 1)));
        Assert.That(await factory.Create<INamedProducts>().FindByNameAsync("Lamp"), Is.EqualTo(found));
        Assert.That(await factory.Create<IProductCatalog>().FindByIdAsync(lamp.Id), Is.EqualTo(found));
    }

    public record Product
    {
        public string Id { get; init; } = "";
        public string Name { get; init; } = "";
        public decimal Price { get; init; }
    }
}
