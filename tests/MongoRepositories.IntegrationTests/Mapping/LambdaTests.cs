using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Mapping;

/// <summary>The places where the driver's translator would go by its own class maps.</summary>
public class LambdaTests : MappingTest
{
    private static readonly Dog Rex = new(1, [], new(2031, 5, 2), DayOfWeek.Monday, new("red"));
    private static readonly Animal Owner = new(2, [Rex], new(2031, 6, 2));

    private IMongoRepository<Animal, int> _animals;

    [SetUp]
    public void Fill()
    {
        _animals = Create<IMongoRepository<Animal, int>>();
        _animals.SaveAll([Rex, Owner]);
    }

    [Test]
    public void A_subtypes_members_are_asked_for_as_they_are_stored()
    {
        using (Assert.EnterMultipleScope())
        {
            Finds(_animals.FindAll(animal => ((Dog)animal).WalkDay == DayOfWeek.Monday), 1);
            Finds(_animals.FindAll(animal => animal is Dog && (animal as Dog).Collar.Colour == Rex.Collar.Colour), 1);
            Finds(_animals.FindAll(animal => animal.Friends.OfType<Dog>().Any(dog => dog.WalkDay == Rex.WalkDay)), 2);
            Finds(_animals.FindAll(animal => animal.Friends.Any(friend => ((Dog)friend).Collar.Colour.StartsWith('r'))), 2);
        }
    }

    [Test]
    public async Task OfType_loads_and_queries_the_subtype_as_it_is_stored()
    {
        var dogs = _animals.AsQueryable().Where(animal => animal.Id > 0).OfType<Dog>();

        Assert.That(dogs.Single().Collar, Is.EqualTo(Rex.Collar));
        Assert.That(
            await dogs.Where(dog => dog.WalkDay == DayOfWeek.Monday).OrderBy(dog => dog.Born).Select(dog => dog.Collar).ToListAsync(),
            Is.EqualTo(new[] { Rex.Collar }));
    }

    private static void Finds(IEnumerable<Animal> found, int id) => Assert.That(found.Select(one => one.Id), Is.EqualTo(new[] { id }));

    public record Animal(int Id, List<Animal> Friends, DateTime Born);

    public sealed record Dog(int Id, List<Animal> Friends, DateTime Born, DayOfWeek WalkDay, Collar Collar) : Animal(Id, Friends, Born);

    public sealed record Collar(string Colour);
}
