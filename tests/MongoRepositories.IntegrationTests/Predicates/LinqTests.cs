using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Predicates;

public class LinqTests(Way way) : BothWaysTest(way)
{
    private const string AsText = "0123456789abcdef01234567", AsObjectId = "1123456789abcdef01234567";

    private IPets _pets;

    public enum Size { Small, Large }

    public interface IPets : IMongoRepository<Pet, string>;

    private IQueryable<Pet> Pets => _pets.AsQueryable();

    [SetUp]
    public void Arrange()
    {
        Store("keeper", "{ _id: 1, name: 'Kim' }");
        Store(
            "pets",
            $"{{ _id: '{AsText}', n: 'a', size: 'Small', age: 1, chip: 'c1', keeper: 1 }}",
            $"{{ _id: ObjectId('{AsObjectId}'), _class: 'Dog', n: 'b', size: 'Large', age: 2, b: 'pug' }}",
            "{ _id: 'c', n: 'c', size: 'Large', age: 3 }",
            "{ _id: 'h', n: 'hidden', size: 'Large', age: 99 }");
        _pets = Create<IPets>(mongo => mongo
            .AddQueryFilter<Pet>(_ => pet => pet.Age != 99)
            .AddConverter<Chip, string>(chip => chip.Code, code => new(code)));
    }

    [Test]
    public async Task Predicates_use_the_mapping_and_the_query_filter()
    {
        var chip = new Chip("c1");
        Assert.That((await _pets.FindOneAsync(pet => pet.Chip == chip)).Keeper.Name, Is.EqualTo("Kim"));
        Assert.That(Names(await _pets.FindAllAsync(pet => pet.Size == Size.Large, Sort.ByDescending("Age"))), Is.EqualTo("cb"));
        Assert.That(Names(await _pets.FindAllAsync(pet => ((Dog)pet).Breed == "pug")), Is.EqualTo("b"));
        Assert.That((await _pets.FindAllAsync(pet => pet.Age > 0, PageRequest.Of(0, 2))).TotalElements, Is.EqualTo(3));
        Assert.That(await _pets.CountAsync(pet => pet.Id == AsText || pet.Id == AsObjectId), Is.EqualTo(2));
        Assert.That(await _pets.ExistsAsync(pet => pet.Name == "hidden"), Is.False);
    }

    [Test]
    public async Task Operators_use_the_mapping_the_query_filter_and_references()
    {
        var sums = await Pets.GroupBy(pet => pet.Size).Select(same => new { same.Key, Sum = same.Sum(pet => pet.Age) }).ToListAsync();

        Assert.That(sums.Select(row => (row.Key, row.Sum)), Is.EquivalentTo(new[] { (Size.Small, 1), (Size.Large, 5) }));
        Assert.That(
            await Pets.OrderByDescending(pet => pet.Name).Select(pet => pet.Name).ToListAsync(), Is.EqualTo(new[] { "c", "b", "a" }));
        Assert.That((await Pets.FirstAsync(pet => pet.Chip == new Chip("c1"))).Keeper.Name, Is.EqualTo("Kim"));
        Assert.That(Pets.Where(pet => pet.Age == 1).Select(pet => new { Pet = pet }).Single().Pet.Keeper.Name, Is.EqualTo("Kim"));
        Assert.That((Pets.Count(), await Pets.MaxAsync(pet => pet.Age)), Is.EqualTo((3, 3)));
    }

    [Test]
    public async Task A_hex_id_is_found_in_either_stored_form()
    {
        List<string> ids = [AsText, AsObjectId];
        Assert.That((await Pets.SingleAsync(pet => pet.Id == AsText)).Name, Is.EqualTo("a"));
        Assert.That(Names(Pets.Where(pet => ids.Contains(pet.Id)).OrderBy(pet => pet.Age)), Is.EqualTo("ab"));
        Assert.That(Pets.Count(pet => pet.Id != AsText), Is.EqualTo(2));
        Assert.That(Pets.OfType<Dog>().Single(dog => dog.Id == AsObjectId).Breed, Is.EqualTo("pug"));
    }

    [Test]
    public async Task A_subtypes_members_have_their_stored_names()
    {
        Assert.That(Names(await Pets.OfType<Dog>().Where(dog => dog.Breed == "pug").ToListAsync()), Is.EqualTo("b"));
        Assert.That(Names(Pets.Where(pet => pet is Dog && ((Dog)pet).Breed == "pug")), Is.EqualTo("b"));
    }

    [Test]
    public void A_join_is_refused_rather_than_run_without_the_query_filter() => Assert.That(
        () => Pets.Join(Pets, pet => pet.Size, other => other.Size, (pet, other) => other.Name).ToList(),
        Throws.TypeOf<ExpressionNotSupportedException>().With.Message.Contains("an aggregation with $lookup"));

    [Test]
    public void Errors_are_ours_and_name_the_collection()
    {
        Store("pets", "{ _id: 'bad', n: 'bad', age: 'old' }");

        Assert.That(Assert.ThrowsAsync<MappingException>(() => Pets.ToListAsync()).Message, Does.Contain("'pets'"));
        Assert.That(
            Assert.Throws<MappingException>(() => _ = Pets.Select(pet => new { pet.Age }).ToList()).Message, Does.Contain("'pets'"));
        Assert.Throws<DataAccessException>(() => _ = Pets.AppendStage<Pet, Pet>("{ $noSuchStage: 1 }").ToList());
    }

    private static string Names(IEnumerable<Pet> pets) => string.Concat(pets.Select(pet => pet.Name));

    public record Chip(string Code);

    public record Keeper(int Id, string Name);

    [Document("pets")]
    public class Pet
    {
        public string Id { get; set; }
        [Field("n")] public string Name { get; set; }
        public Size Size { get; set; }
        public int Age { get; set; }
        public Chip Chip { get; set; }
        [DocumentReference] public Keeper Keeper { get; set; }
    }

    public class Dog : Pet
    {
        [Field("b")] public string Breed { get; set; }
    }
}
