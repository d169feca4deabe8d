using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Forms;

/// <summary>Names and values in builders and in JSON that a caller passes.</summary>
public class StoredNameTests : DatabaseTest
{
    private static readonly Dictionary<string, Action<IMongoTemplate>> Slips = new()
    {
        ["filter"] = template => template.Find(Where.Eq("home.town", "Oslo")),
        ["id"] = template => template.Remove(Where.Ne("id", 1)),
        ["item"] = template => template.Find<Patron>("{ stays: { $elemMatch: { town: 'Oslo' } } }"),
        ["negated item"] = template => template.Remove<Patron>("{ stays: { $not: { $elemMatch: { $or: [{ town: 'Oslo' }] } } } }"),
        ["whole object"] = template => template.Find<Patron>("{ hm: { town: 'Oslo' } }"),
        ["expression"] = template => template.Find<Patron>("{ $expr: { $eq: ['$home.town', 'Oslo'] } }"),
        ["set"] = template => template.UpdateMulti(Where.Empty, Change.Set("home.town", "Moss")),
        ["set object"] = template => template.UpdateMulti<Patron>("{}", "{ $set: { hm: { town: 'Moss' } } }"),
        ["push"] = template => template.UpdateMulti<Patron>("{}", "{ $push: { stays: { $each: [], $sort: { town: 1 } } } }"),
        ["pull"] = template => template.UpdateMulti<Patron>("{}", "{ $pull: { stays: { town: 'Oslo' } } }"),
        ["update stage"] = template => template.UpdateMulti(Where.Empty, Change.Pipeline(Stages<Patron>("{ $set: { home: null } }"))),
        ["sort"] = template => template.Aggregate(Stages<BsonDocument>("{ $sort: { 'home.town': 1 } }")),
        ["project"] = template => template.Aggregate(Stages<BsonDocument>("{ $project: { hm: { town: 1 } } }")),
        ["group"] = template => template.Aggregate(Stages<BsonDocument>("{ $unwind: '$stays' }", "{ $group: { _id: '$stays.town' } }")),
        ["map"] = template =>
            template.Aggregate(Stages<BsonDocument>("{ $set: { all: { $map: { input: '$stays', in: '$$this.town' } } } }")),
        ["lookup"] = template =>
            template.Aggregate(Stages<BsonDocument>("{ $lookup: { from: 'x', localField: 'id', foreignField: 'id', as: 'x' } }")),
        ["index"] = template => template.CreateIndex(Builders<Patron>.IndexKeys.Ascending("home.town")),
        ["partial index"] = template => template.CreateIndex(
            Builders<Patron>.IndexKeys.Ascending("hm"), new CreateIndexOptions<Patron> { PartialFilterExpression = "{ home: 1 }" }),
        ["validator"] = template => template.CreateCollection("x", new CreateCollectionOptions<Patron> { Validator = "{ home: 1 }" }),
        ["schema"] = template =>
            template.CreateCollection("x", new CreateCollectionOptions<Patron> { Validator = "{ $jsonSchema: { required: ['home'] } }" }),
    };

    private IMongoTemplate _template;

    public enum Tier { Basic, Gold }

    private static IEnumerable<string> Routes => Slips.Keys;

    private static FilterDefinitionBuilder<Patron> Where => Builders<Patron>.Filter;

    private static UpdateDefinitionBuilder<Patron> Change => Builders<Patron>.Update;

    [SetUp]
    public void StorePatrons()
    {
        Database.GetCollection<BsonDocument>("patron").InsertMany(
        [
            BsonDocument.Parse("{ _id: 1, hm: { t: 'Oslo' }, tier: 'Gold', rank: 1, stays: [], legacy: 1 }"),
            BsonDocument.Parse("{ _id: 2, home: { t: 'Moss' }, tier: 0, rank: 0, stays: [] }"),
        ]);
        _template = new MongoRepositoryFactory(Database).Template;
        Commands.Clear();
    }

    [Test]
    public void A_property_name_in_camel_case_is_refused_before_anything_is_sent([ValueSource(nameof(Routes))] string route)
    {
        Assert.That(() => Slips[route](_template), Throws.ArgumentException.With.Message.Contains("is stored as"));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void Elements_that_the_class_does_not_map_stay_reachable()
    {
        Assert.That(Ids(Where.Eq("legacy", Tier.Gold)), Is.EqualTo([1]));
        Assert.That(Ids("{ 'home.t': { $exists: true, $eq: 'Moss' } }"), Is.EqualTo([2]));
        var byComputedField = Stages<BsonDocument>("{ $set: { home: '$hm.t' } }", "{ $sort: { home: 1 } }");
        Assert.That(_template.Aggregate(byComputedField), Has.Count.EqualTo(2));

        _template.UpdateMulti(
            Where.Empty, Change.Pipeline(Stages<Patron>("{ $set: { hm: { $ifNull: ['$hm', '$home'] } } }", "{ $unset: 'home' }")));

        Assert.That(_template.FindById<Patron>(2).Home, Is.EqualTo(new Place("Moss")));
    }

    [Test]
    public void A_builders_value_is_stored_as_the_member_with_that_stored_name_is()
    {
        var key = Guid.NewGuid();
        Assert.That(Ids(Where.Eq("tier", Tier.Gold) & Where.In("rank", [Tier.Gold])), Is.EqualTo([1]));
        Assert.That(Ids(Where.Eq("tier", 0)), Is.EqualTo([2]));

        _template.UpdateFirst(
            Where.Eq("_id", 2), Change.Set("tier", Tier.Gold).Set("key", key).Set("stays", new List<Place> { new("Bodø") }));

        var stored = Database.GetCollection<BsonDocument>("patron").Find("{ _id: 2 }").Single();
        Assert.That((stored["tier"], stored["stays"][0]["t"]), Is.EqualTo(((BsonValue)"Gold", (BsonValue)"Bodø")));
        Assert.That(Ids(Where.Eq("key", key)), Is.EqualTo([2]));
    }

    [Test]
    public void A_typed_validator_has_the_stored_names_and_values()
    {
        var options = new CreateCollectionOptions<Patron> { Validator = Where.Where(one => one.Home.Town != "" && one.Tier == Tier.Gold) };
        _template.CreateCollection("gold", options);
        var gold = _template.InCollection("gold");

        gold.Insert(new Patron(1, new("Oslo"), Tier.Gold, Tier.Gold, [], null));

        Assert.Catch<DataAccessException>(() => gold.Insert(new Patron(2, new(""), Tier.Gold, Tier.Gold, [], null)));
        Assert.That(gold.Count(Where.Empty), Is.EqualTo(1));
    }

    private static PipelineDefinition<Patron, T> Stages<T>(params string[] stages) => PipelineDefinition<Patron, T>.Create(stages);

    private IEnumerable<int> Ids(FilterDefinition<Patron> filter) => _template.Find(filter).Select(patron => patron.Id);

    public record Place([Field("t")] string Town);

    public record Patron(
        int Id, [Field("hm")] Place Home, Tier Tier, [property: BsonRepresentation(BsonType.Int32)] Tier Rank, List<Place> Stays,
        Guid? Key);
}
