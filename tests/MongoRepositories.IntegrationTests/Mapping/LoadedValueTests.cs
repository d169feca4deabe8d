using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Text.Json.Nodes;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Mapping;

public class LoadedValueTests : MappingTest
{
    public interface IMeters : IMongoRepository<Meter, int>;

    public interface IClubs : IMongoRepository<Club, int>;

    public interface ILockers : IMongoRepository<Locker, int>
    {
        List<Locker> FindByOwner(string owner);

        List<Locker> FindByKeysContaining(int key);
    }

    [TestCase(false)]
    [TestCase(true)]
    public void What_the_server_computes_is_rounded_to_the_nearest_and_can_be_saved(bool followsDriver)
    {
        var meters = Create<IMeters>(mongo => mongo.UseConventions(followsDriver ? MappingConventions.Driver : MappingConventions.Default));
        meters.Insert(new Meter(1, 0.1f, 10.01m, 0.1m, 0.1f));

        var meter = meters.UpdateById(1, Builders<Meter>.Update
            .Inc(one => one.Level, 0.2f).Mul(one => one.Price, 2m / 3).Inc(one => one.Fee, 0.2m).Inc(one => one.Rate, 0.2f));

        Assert.That(meter, Is.EqualTo(new Meter(1, 0.1f + 0.2f, 10.01m * (2m / 3), 0.3m, 0.1f + 0.2f)));
        Assert.That(meters.FindById(meters.Save(meter).Id), Is.EqualTo(meter));
    }

    [Test]
    public void A_set_of_records_that_refer_to_each_other_loads()
    {
        Put("player", "{ _id: 1, partner: 2 }", "{ _id: 2, partner: 1 }", "{ _id: 3 }");
        Put("club", "{ _id: 1, players: [1, 2, 3], founders: [2] }", "{ _id: 2, players: [3] }", "{ _id: 3, retired: [1] }");
        var clubs = Create<IClubs>();

        var club = clubs.FindById(1);

        Assert.That(club.Players.Select(player => player.Partner?.Id), Is.EqualTo(new int?[] { 2, 1, null }));
        Assert.That(club.Players.Contains(club.Founders.Single()), Is.True);
        Assert.That(clubs.FindById(2).Players.Contains(new Player(3, null)), Is.True);
        Assert.That(() => clubs.FindById(3), Throws.TypeOf<MappingException>().With.Message.Contains("Make it a HashSet"));
    }

    [Test]
    public void A_field_of_a_class_map_is_queried_through_its_property()
    {
        BsonClassMap.RegisterClassMap<Locker>(map =>
        {
            map.AutoMap();
            map.MapField("_owner").SetElementName("o");
            map.MapField("_keys").SetElementName("k");
            map.MapField("_level").SetElementName("l");
        });
        Put("locker", "{ _id: 1, o: 'a', k: [1], l: 2 }", "{ _id: 2, o: 'b', k: [2], l: 1 }");
        var lockers = Create<ILockers>(mongo => mongo.UseConventions(MappingConventions.Driver));

        Assert.That(lockers.FindByOwner("b").Single().Id, Is.EqualTo(2));
        Assert.That(lockers.FindByKeysContaining(1).Single().Id, Is.EqualTo(1));
        Assert.That(lockers.FindAll(one => one.Floor == 2 && one.Keys.Contains(1)).Single().Id, Is.EqualTo(1));
        Assert.That(lockers.FindAll(Sort.By("Floor")).Select(one => one.Id), Is.EqualTo([2, 1]));
        Assert.That(lockers.UpdateById(1, Builders<Locker>.Update.Set(one => one.Owner, "c")).Owner, Is.EqualTo("c"));
        Assert.That(() => lockers.FindAll(Sort.By("Above")), Throws.TypeOf<UnknownPropertyException>());
    }

    [Test]
    public async Task Json_is_queried_by_its_keys()
    {
        var template = new MongoRepositoryFactory(Database).Template;
        await template.SaveAsync(new Hook(1, new() { ["kind"] = "push" }));

        var found = await template.FindAsync<Hook>("{ 'body.kind': 'push' }");

        Assert.That((string)found.Single().Body["kind"], Is.EqualTo("push"));
    }

    public sealed record Hook(int Id, JsonObject Body);

    public sealed record Meter(
        int Id,
        float Level,
        decimal Price,
        [property: BsonRepresentation(BsonType.Double)] decimal Fee,
        [property: BsonRepresentation(BsonType.Decimal128)] float Rate);

    public sealed record Player(int Id, [DocumentReference] Player? Partner);

    public sealed record Club(
        int Id,
        [DocumentReference] HashSet<Player> Players,
        [DocumentReference] ImmutableHashSet<Player> Founders,
        [DocumentReference] FrozenSet<Player> Retired);

    public sealed class Locker
    {
        private readonly string _owner = "nobody";
        private readonly List<int> _keys = [];
        private readonly int _level = 1;

        public int Id { get; set; }

        public string Owner => _owner;

        public IReadOnlyList<int> Keys => _keys.AsReadOnly();

        public int Floor => _level;

        public int Above => _level + 1;
    }
}
