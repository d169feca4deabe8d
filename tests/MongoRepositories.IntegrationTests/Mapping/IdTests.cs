using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.IdGenerators;

namespace MongoRepositories.IntegrationTests.Mapping;

public class IdTests : MappingTest
{
    private const string Hex = "aaaabbbbccccddddeeeeffff";

    private static IEnumerable<object> GivenIds =>
    [
        "north-7", Hex, Hex.ToUpperInvariant(), 3, 7L, 1.5m, 2.5, Guid.Parse("00112233-4455-6677-8899-aabbccddeeff"), ObjectId.Parse(Hex),
        DayOfWeek.Monday, new DateOnly(2031, 5, 2), new DateTime(2031, 5, 2), new byte[] { 1 }, new Seat("A", 1),
        new Ticket(Guid.Parse("ffeeddcc-bbaa-9988-7766-554433221100")), new Slug("a"),
    ];

    [TestCaseSource(nameof(GivenIds))]
    public async Task An_entity_is_saved_found_and_deleted_by_an_id_of_any_type<TId>(TId id)
    {
        var items = Items<TId>();

        items.Save(new(id, "first"));
        await items.SaveAsync(new(id, "second"));

        Assert.That(items.FindById(id), Has.Property("Id").EqualTo(id).And.Property("Name").EqualTo("second"));
        Assert.That(await items.FindAllByIdAsync([id]), Has.Count.EqualTo(1));
        Assert.That(items.Count(), Is.EqualTo(1));
        Assert.That(items.DeleteById(id));
    }

    [TestCase(BsonType.ObjectId, TypeArgs = [typeof(string)])]
    [TestCase(BsonType.ObjectId, TypeArgs = [typeof(ObjectId)])]
    [TestCase(BsonType.ObjectId, TypeArgs = [typeof(ObjectId?)])]
    [TestCase(BsonType.ObjectId, TypeArgs = [typeof(object)])]
    [TestCase(BsonType.ObjectId, TypeArgs = [typeof(BsonValue)])]
    [TestCase(BsonType.ObjectId, TypeArgs = [typeof(Slug)])]
    [TestCase(BsonType.Binary, TypeArgs = [typeof(Guid)])]
    [TestCase(BsonType.Binary, TypeArgs = [typeof(Ticket)])]
    [TestCase(BsonType.Binary, TypeArgs = [typeof(Ticket?)])]
    public void An_unset_id_is_generated_on_a_copy_of_an_immutable_entity<TId>(BsonType stored)
    {
        var (items, item) = (Items<TId>(), new Item<TId>(default, "a"));

        var saved = items.SaveAll([item, item with { Name = "b" }]);

        Assert.That(item.Id, Is.EqualTo(default(TId)));
        Assert.That(items.FindById(saved[1].Id), Is.EqualTo(saved[1]));
        Assert.That(Stored("item").Select(document => document["_id"].BsonType), Is.EqualTo(new[] { stored, stored }));
    }

    [Test]
    public void A_default_id_that_is_not_generated_is_inserted_so_that_a_forgotten_one_overwrites_nothing()
    {
        Items<int>().Save(new(0, "first"));

        Assert.That(() => Items<int>().Save(new(0, "second")), Throws.TypeOf<DuplicateKeyException>());
    }

    [Test]
    public void A_generated_Guid_is_version_7() => Assert.That(Items<Guid>().Save(new(default, "a")).Id.Version, Is.EqualTo(7));

    [Test]
    public void The_drivers_id_generator_is_asked()
    {
        var saved = Create<IMongoRepository<Generated, Guid>>().Save(new());

        Assert.That(saved.Key.Version, Is.EqualTo(4));
    }

    [Test]
    public void An_id_that_an_importer_stored_as_hex_text_is_found_and_stays_one_document()
    {
        Put("item", $"{{ _id: '{Hex}', name: 'old' }}");
        var (items, slugs) = (Items<string>(), Items<Slug>());

        items.Save(items.FindById(Hex) with { Name = "new" });
        slugs.Save(slugs.FindById(new(Hex)) with { Name = "newer" });

        Assert.That(Stored("item"), Is.EqualTo(new[] { BsonDocument.Parse($"{{ _id: '{Hex}', name: 'newer' }}") }));
        Assert.That(items.Count(item => item.Id == Hex), Is.EqualTo(1));
        Assert.That(slugs.Count(item => item.Id == new Slug(Hex)), Is.EqualTo(1));
    }

    private IMongoRepository<Item<TId>, TId> Items<TId>() => Create<IMongoRepository<Item<TId>, TId>>(builder => builder
        .AddConverter<Ticket, Guid>(ticket => ticket.Value, value => new(value))
        .AddConverter<Slug, string>(slug => slug.Text, text => new(text)));

    public sealed record Item<TId>(TId Id, string Name);

    public sealed record Seat(string Row, int Number);

    public readonly record struct Ticket(Guid Value);

    public sealed record Slug(string Text);

    public sealed class Generated
    {
        [BsonId(IdGenerator = typeof(GuidGenerator))] public Guid Key { get; set; }
    }
}
