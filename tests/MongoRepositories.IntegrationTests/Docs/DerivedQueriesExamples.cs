namespace MongoRepositories.IntegrationTests.Docs;

public class DerivedQueriesExamples : DatabaseTest
{
    public record Person(string Lastname, int Age, Address? Address = null, List<string>? Skills = null, string? Id = null);
    public record Address(string City);

    public interface IPersonRepository : IMongoRepository<Person, string>
    {
        List<Person> FindByLastnameAndAgeGreaterThan(string lastname, int age);
        Task<Person?> FindFirstByAddressCityIgnoreCaseOrderByAgeDescAsync(string city, CancellationToken token = default);
        Task<long> CountBySkillsContainingAsync(string skill);
        bool ExistsByAgeBetween(Interval<int> ages);
        long DeleteByAddressIsNull();
    }

    public interface IPeople : IMongoRepository<Person, string>
    {
        [Derive("FindByAgeGreaterThanEqualAndAddressCityOrderByLastname")]
        List<Person> Residents(int minimumAge, string city);

        List<Person> Adults(string city) => Residents(18, city.Trim());
    }

    public interface IPersonSearch : IMongoRepository<Person, string>
    {
        List<Person> FindByLastnameStartingWithAndAgeBetween([SkipIfNull] string? prefix, [SkipIfNull] int? above, [SkipIfNull] int? below);
    }

    public record Line(string Kind, decimal Price);
    public record Order(int Id, List<Line> Lines);

    public interface IOrders : IMongoRepository<Order, int>
    {
        [SameItem]
        List<Order> FindByLinesKindAndLinesPriceGreaterThan(string kind, decimal price);
    }

    [SetUp]
    public void StorePeople() => new MongoRepositoryFactory(Database).Create<IPeople>().InsertAll(
        [new("Okafor", 41, new("Bergen"), ["welding"]), new("Okafor", 12, new("Bergen")), new("Lind", 65)]);

    [Test]
    public async Task The_first_example_runs()
    {
        var people = new MongoRepositoryFactory(Database).Create<IPersonRepository>();

        Assert.That(people.FindByLastnameAndAgeGreaterThan("Okafor", 12).Single().Age, Is.EqualTo(41));
        Assert.That((await people.FindFirstByAddressCityIgnoreCaseOrderByAgeDescAsync("BERGEN")).Age, Is.EqualTo(41));
        Assert.That(await people.CountBySkillsContainingAsync("welding"), Is.EqualTo(1));
        Assert.That(people.ExistsByAgeBetween(Interval.Closed(60, 65)), Is.True);
        Assert.That(people.DeleteByAddressIsNull(), Is.EqualTo(1));
    }

    [Test]
    public void The_attributes_run()
    {
        var factory = new MongoRepositoryFactory(Database);
        factory.Create<IOrders>().Insert(new(1, [new("book", 1), new("lamp", 9)]));

        Assert.That(factory.Create<IOrders>().FindByLinesKindAndLinesPriceGreaterThan("book", 5), Is.Empty);
        Assert.That(factory.Create<IPersonSearch>().FindByLastnameStartingWithAndAgeBetween(null, 50, null).Single().Age, Is.EqualTo(65));
    }

    [Test]
    public void The_short_names_run() =>
        Assert.That(new MongoRepositoryFactory(Database).Create<IPeople>().Adults(" Bergen").Single().Age, Is.EqualTo(41));
}
