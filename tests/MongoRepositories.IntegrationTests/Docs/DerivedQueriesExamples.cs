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
    public void The_short_names_run() =>
        Assert.That(new MongoRepositoryFactory(Database).Create<IPeople>().Adults(" Bergen").Single().Age, Is.EqualTo(41));
}
