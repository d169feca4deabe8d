namespace MongoRepositories.IntegrationTests.Docs;

public class ReferencesExamples : DatabaseTest
{
    public record Category(int Id, string Name);
    public record Supplier(int Id, string Country);
    public record Product(int Id, [DocumentReference] Category? Category, [DBRef] List<Supplier> Suppliers);

    public interface ICategorized<T> : IMongoRepository<T, int> where T : class
    {
        List<T> FindByCategory(Category category);
        List<T> FindByCategoryId(int id);
        List<T> FindByCategoryName(string name);
    }

    public interface IProductRepository : ICategorized<Product>
    {
        Page<Product> FindBySuppliersCountryNot(string country, PageRequest page);
    }

    [Test]
    public async Task The_examples_run()
    {
        var factory = new MongoRepositoryFactory(Database);
        var products = factory.Create<IProductRepository>();
        var tea = await factory.Template.SaveAsync(new Category(1, "Tea"));
        var supplier = await factory.Template.SaveAsync(new Supplier(7, "LK"));
        products.SaveAll([new(1, tea, [supplier]), new(2, null, [])]);

        Assert.That(
            new[] { products.FindByCategory(tea), products.FindByCategoryId(1), products.FindByCategoryName("Tea") }
                .Select(found => found.Single().Suppliers.Single()),
            Is.All.EqualTo(supplier));
        Assert.That(products.FindBySuppliersCountryNot("LK", PageRequest.Of(0, 5)).Content.Single().Id, Is.EqualTo(2));
        Assert.That(products.FindOne(product => product.Category.Id == 1).Id, Is.EqualTo(1));
        Assert.That(products.FindOne(product => product.Suppliers.Contains(supplier)).Id, Is.EqualTo(1));
    }
}
