using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Mapping;

public class SubclassTests : MappingTest
{
    public interface IDogs : IMongoRepository<Dog, int>
    {
        List<Dog> FindByName(string name);

        long DeleteByName(string name);
    }

    [Test]
    public async Task A_subclass_repository_sees_counts_and_deletes_only_its_own([Values] bool driverPreset)
    {
        var factory = new MongoRepositoryFactory(
            Database, builder => builder.UseConventions(driverPreset ? MappingConventions.Driver : MappingConventions.Default));
        var (animals, dogs) = (factory.Create<IMongoRepository<Animal, int>>(), factory.Create<IDogs>());
        Animal[] all = [new Animal(1, "x"), new Dog(2, "x"), new Puppy(3, "x"), new Cat(4, "x")];
        animals.SaveAll(all);
        dogs.Save(new Dog(2, "x"));

        Assert.That(animals.FindAll(), Is.EquivalentTo(all));
        Assert.That(dogs.FindByName("x"), Is.EquivalentTo(all[1..3]));
        Assert.That((await dogs.CountAsync(), dogs.ExistsById(4), dogs.DeleteById(1)), Is.EqualTo((2L, false, false)));
        Assert.That(animals.FindAll(animal => animal is Dog), Is.EquivalentTo(all[1..3]));
        Assert.That(() => dogs.Save(new Dog(4, "over the cat")), Throws.InstanceOf<DataAccessException>());
        Assert.That(dogs.DeleteByName("x"), Is.EqualTo(2));
        Assert.That(animals.FindAll(), Is.EquivalentTo(new[] { all[0], all[3] }));
    }

    [Test]
    public void Every_subclass_repository_finds_the_documents_that_the_base_reads_as_its_class()
    {
        string[] markers =
        [
            "Dog", "com.acme.Dog", "com.acme.Zoo$Puppy", "com.acme.HotDog", "com.acme.Dog\\n", "dog", "Cat", "com.acme.Cat", "tom",
            "x.tom", "north.Fox", "south.Fox", "west.Fox", "legacy.Dog",
        ];
        Put("animals", [.. markers.Select((marker, id) => $"{{ _id: {id}, _class: '{marker}' }}"), "{ _id: -1 }"]);
        var all = Create<IMongoRepository<Animal, int>>().FindAll();

        Agrees<Dog>(3);
        Agrees<Cat>(2);
        Agrees<Feline>(2);
        Agrees<North.Fox>(1);
        Agrees<South.Fox>(1);
        Agrees<Wolf>(1);

        void Agrees<T>(int count)
            where T : Animal => Assert.That(
            Create<IMongoRepository<T, int>>().FindAll(), Is.EquivalentTo(all.OfType<T>()).And.Count.EqualTo(count), typeof(T).FullName);
    }

    [Test]
    public void A_Java_name_as_alias_is_written_on_every_entity()
    {
        var animals = Create<IMongoRepository<Animal, int>>(builder => builder
            .UseConventions(MappingConventions.Default with { TypeMarkers = TypeMarkerMode.Entities })
            .Map<Dog>(dog => dog.TypeAlias("com.acme.Dog")));

        animals.SaveAll([new Animal(1, null), new Dog(2, null)]);

        Assert.That(Stored("animals").Select(document => document["_class"].AsString), Is.EqualTo(new[] { "Animal", "com.acme.Dog" }));
    }

    [Test]
    public void Without_a_named_collection_each_repository_has_its_own()
    {
        var (tools, saws) = (Create<IMongoRepository<Tool, int>>(), Create<IMongoRepository<Saw, int>>());

        tools.Save(new Saw(1));
        saws.Save(new Saw(2));

        Assert.That(Stored("tool"), Is.EqualTo(new[] { BsonDocument.Parse("{ _id: 1, _class: 'Saw' }") }));
        Assert.That(Stored("saw"), Is.EqualTo(new[] { BsonDocument.Parse("{ _id: 2 }") }));
        Assert.That(tools.FindById(1), Is.EqualTo(new Saw(1)));
    }

    [Test]
    public void An_interface_can_be_the_entity()
    {
        var notes = Create<INotes>();

        var saved = notes.Save(new Memo(null, "a"));

        Assert.That(notes.FindByText("a"), Is.EqualTo(saved));
        Assert.That(Create<IMongoRepository<Memo, string>>().FindById(saved.Id), Is.EqualTo(saved));
    }

    [Document("animals")]
    public record Animal(int Id, string Name);

    public record Dog(int Id, string Name) : Animal(Id, Name);

    public sealed record Puppy(int Id, string Name) : Dog(Id, Name);

    [TypeAlias("tom")]
    public sealed record Cat(int Id, string Name) : Animal(Id, Name);

    [TypeAlias("Cat")]
    public sealed record Feline(int Id, string Name) : Animal(Id, Name);

    [TypeAlias("legacy.Dog")]
    public sealed record Wolf(int Id, string Name) : Animal(Id, Name);

    public static class North
    {
        [TypeAlias("north.Fox")]
        public sealed record Fox(int Id, string Name) : Animal(Id, Name);
    }

    public static class South
    {
        [TypeAlias("south.Fox")]
        public sealed record Fox(int Id, string Name) : Animal(Id, Name);
    }

    public abstract record Tool(int Id);

    public sealed record Saw(int Id) : Tool(Id);

    [Document("notes")]
    public interface INote
    {
        string Id { get; }

        string Text { get; }
    }

    public interface INotes : IMongoRepository<INote, string>
    {
        INote? FindByText(string text);
    }

    public sealed record Memo(string Id, string Text) : INote;
}
