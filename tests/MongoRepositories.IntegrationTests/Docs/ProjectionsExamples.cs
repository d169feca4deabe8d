namespace MongoRepositories.IntegrationTests.Docs;

public class ProjectionsExamples : DatabaseTest
{
    public record Customer(int Id, string Name, Address Address, List<string> Tags, decimal Balance);

    public record Address(string City, string Street);

    public record Contact(string Name, string AddressCity);

    public interface IAccount
    {
        string Name { get; }
        decimal Balance { get; }
        bool IsOverdrawn => Balance < 0;
    }

    public interface ICustomerRepository : IMongoRepository<Customer, int>
    {
        List<Contact> FindByTagsContaining(string tag);
        Task<IAccount?> FindByNameAsync(string name);
        Page<T> FindByAddressCity<T>(string city, PageRequest page);
        List<string> FindNameByBalanceLessThan(decimal balance);
        List<string> FindDistinctTagsByAddressCity(string city);
    }

    [Test]
    public async Task The_examples_run()
    {
        var customers = new MongoRepositoryFactory(Database).Create<ICustomerRepository>();
        customers.InsertAll([new(1, "Ada", new("Oslo", "Kai"), ["new", "vip"], -5), new(2, "Bo", new("Oslo", "Vei"), ["new"], 9)]);

        Assert.That(customers.FindByTagsContaining("vip"), Is.EqualTo([new Contact("Ada", "Oslo")]));
        Assert.That((await customers.FindByNameAsync("Ada")).IsOverdrawn, Is.True);
        Assert.That(customers.FindByAddressCity<Contact>("Oslo", PageRequest.Of(1, 1)).Content.Single().Name, Is.EqualTo("Bo"));
        Assert.That(customers.FindNameByBalanceLessThan(0), Is.EqualTo(["Ada"]));
        Assert.That(customers.FindDistinctTagsByAddressCity("Oslo"), Is.EqualTo(["new", "vip"]));
    }
}
