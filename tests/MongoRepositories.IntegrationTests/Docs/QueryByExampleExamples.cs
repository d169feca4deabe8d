namespace MongoRepositories.IntegrationTests.Docs;

public class QueryByExampleExamples : DatabaseTest
{
    public class Person
    {
        public int Id { get; set; }
        public string? Lastname { get; set; }
        public bool Active { get; set; }
        public Address? Address { get; set; }
    }

    public class Address
    {
        public string? City { get; set; }
    }

    public interface IPersonRepository : IMongoRepository<Person, int>;

    [Test]
    public async Task The_examples_run()
    {
        var people = new MongoRepositoryFactory(Database).Create<IPersonRepository>();
        people.InsertAll(
        [
            new() { Id = 1, Lastname = "Okafor", Active = true, Address = new() { City = "Bergen" } },
            new() { Id = 2, Lastname = "Lind", Address = new() { City = "Bergen" } },
            new() { Id = 3, Lastname = "Okada", Active = true },
        ]);

        var probe = new Person { Lastname = "Okafor", Address = new Address { City = "Bergen" } };
        var found = await people.FindAllAsync(Example.Of(probe));

        var inactive = await people.CountAsync(Example.From(() => new Person { Active = false }));

        var matcher = ExampleMatcher.MatchingAll<Person>()
            .With(person => person.Lastname, StringMatch.Starting, ignoreCase: true)
            .Ignoring(person => person.Address);
        var page = await people.FindAllAsync(Example.Of(new Person { Lastname = "oka" }, matcher), PageRequest.Of(0, 20));

        Assert.That(found.Select(person => person.Id), Is.EqualTo([1]));
        Assert.That(inactive, Is.EqualTo(1));
        Assert.That(page.Content.Select(person => person.Id), Is.EqualTo([1, 3]));
    }
}
