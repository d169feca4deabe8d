namespace MongoRepositories.IntegrationTests.Derived;

public class SubclassTests : StoredDocumentsTest
{
    private IDogs _dogs;
    private IAnimals _animals;

    [Document("animals")]
    public record Animal(int Id, string Name);

    public record Dog(int Id, string Name) : Animal(Id, Name);

    public sealed record Puppy(int Id, string Name) : Dog(Id, Name);

    public sealed record Cat(int Id, string Name) : Animal(Id, Name);

    public interface IAnimals : IRepository<Animal, int>
    {
        List<Animal> FindByNameOrderById(string name);
    }

    public interface IDogs : IRepository<Dog, int>
    {
        Page<Dog> FindByNameOrIdLessThan(string name, int id, PageRequest page);
        IAsyncEnumerable<Dog> StreamByName(string name);
        long CountByName(string name);
        bool ExistsByIdIn(params int[] ids);
        long DeleteByName(string name);
        Dog? DeleteOneByNameOrderById(string name);
        List<Dog> DeleteAllByName(string name);
    }

    [SetUp]
    public void StoreAnimals()
    {
        _animals = With<IAnimals>(
            "animals",
            "{ name: 'Bo' }", "{ name: 'Bo', _class: 'Cat' }", "{ name: 'Bo', _class: 'Dog' }", "{ name: 'Bo', _class: 'Puppy' }");
        _dogs = With<IDogs>("animals");
    }

    [Test]
    public void The_base_repository_needs_no_marker() => Assert.That(
        _animals.FindByNameOrderById("Bo"),
        Is.EqualTo(new Animal[] { new(1, "Bo"), new Cat(2, "Bo"), new Dog(3, "Bo"), new Puppy(4, "Bo") }));

    [Test]
    public async Task A_subclass_repository_sees_and_counts_only_its_own()
    {
        var page = _dogs.FindByNameOrIdLessThan("Bo", 9, PageRequest.Of(0, 1));

        Assert.That((page.Content.Single().Id, page.TotalElements), Is.EqualTo((3, 2L)));
        Assert.That(await _dogs.StreamByName("Bo").CountAsync(), Is.EqualTo(2));
        Assert.That(_dogs.CountByName("Bo"), Is.EqualTo(2));
        Assert.That(_dogs.ExistsByIdIn(1, 2), Is.False);
    }

    [Test]
    public void A_subclass_repository_deletes_only_its_own([Values] bool returnsEntities)
    {
        Assert.That(_dogs.DeleteOneByNameOrderById("Bo").Id, Is.EqualTo(3));
        Assert.That(returnsEntities ? _dogs.DeleteAllByName("Bo").Count : _dogs.DeleteByName("Bo"), Is.EqualTo(1));
        Assert.That(_animals.FindByNameOrderById("Bo").Select(animal => animal.Id), Is.EqualTo([1, 2]));
    }
}
