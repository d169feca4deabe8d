using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Template;

public class SubclassCollectionTests(Way way) : BothWaysTest(way)
{
    private IMongoTemplate Animals => Twin(Factory().Template);

    [Test]
    public async Task Each_write_goes_to_the_collection_that_the_entitys_own_class_names()
    {
        var template = Animals;
        await template.SaveAsync<Animal>(new Dog(1));
        await template.InsertAsync<Animal>(new Dog(2));
        var saved = await template.SaveAllAsync<Animal>([new Dog(3), new Cat(1), new Puppy(4), new Animal(2)]);
        await template.InsertAllAsync<Animal>([new Dog(5), new Cat(3)]);
        await template.BulkWriteAsync([new InsertOneModel<Animal>(new Dog(6)), new InsertOneModel<Animal>(new Cat(4))]);

        Assert.That(await template.RemoveAsync<Animal>(new Dog(1)), Is.True);

        Assert.That(saved.Select(animal => animal.Id), Is.EqualTo([3, 1, 4, 2]));
        Assert.That(IdsIn("dogs"), Is.EquivalentTo([2, 3, 4, 5, 6]));
        Assert.That(IdsIn("animal"), Is.EquivalentTo([1, 2, 3, 4]));
        Assert.That(await template.FindByIdAsync<Dog>(4), Is.EqualTo(new Puppy(4)));
    }

    [Test]
    public async Task What_a_repository_of_the_base_class_has_saved_stays_in_its_collection()
    {
        var animals = Repository<Animal, int>();
        await Save(animals, new Dog(1));

        await Animals.SaveAsync(await Find(animals, 1) with { Name = "Rex" });

        Assert.That(await Find(animals, 1), Is.EqualTo(new Dog(1) { Name = "Rex" }));
        Assert.That(await Animals.RemoveAsync<Animal>(new Dog(1)), Is.True);
        Assert.That(IdsIn("dogs").Concat(IdsIn("animal")), Is.Empty);
    }

    [Test]
    public async Task A_named_collection_takes_every_class()
    {
        await Twin(Factory().Template.InCollection("zoo")).SaveAsync<Animal>(new Dog(1));

        Assert.That(IdsIn("zoo"), Is.EqualTo([1]));
    }

    [Test]
    public void A_failed_batch_over_two_collections_reports_the_callers_indexes()
    {
        Store("dogs", "{ _id: 1 }");

        var error = Assert.ThrowsAsync<DuplicateKeyException>(() => Animals.InsertAllAsync<Animal>([new Cat(1), new Dog(1), new Dog(2)]));

        Assert.That(error.Batch.WrittenIndexes, Is.EqualTo([0, 2]));
    }

    private IEnumerable<int> IdsIn(string collection) => Stored(collection).Select(document => document["_id"].AsInt32);

    public record Animal(int Id)
    {
        public string Name { get; init; }
    }

    public record Cat(int Id) : Animal(Id);

    [Document("dogs")]
    public record Dog(int Id) : Animal(Id);

    public record Puppy(int Id) : Dog(Id);
}
