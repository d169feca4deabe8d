using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Template;

public class UpsertIdTests : DatabaseTest
{
    private IMongoTemplate _template;

    [SetUp]
    public void CreateTemplate() => _template = new MongoRepositoryFactory(Database).Template;

    [Test]
    public void Every_upsert_generates_a_Guid_and_a_match_keeps_its_own()
    {
        var hit = Builders<Tally<Guid>>.Update.Inc(tally => tally.Hits, 1);
        var staged = Builders<Tally<Guid>>.Update.Pipeline(new[] { MongoDB.Bson.BsonDocument.Parse("{ $set: { hits: 2 } }") });
        List<Guid> UpsertAll()
        {
            _template.Upsert(Named<Guid>("a"), hit);
            _template.FindAndModify(Named<Guid>("b"), hit, new() { Upsert = true });
            _template.BulkWrite<Tally<Guid>>([new UpdateOneModel<Tally<Guid>>(Named<Guid>("c"), hit) { IsUpsert = true }]);
            _template.Upsert(Named<Guid>("d"), staged);
            return [.. _template.Find<Tally<Guid>>("{}", Sort.By("Name")).Select(tally => tally.Id)];
        }

        var ids = UpsertAll();

        Assert.That(ids.Select(id => id.Version), Is.EqualTo([7, 7, 7, 7]));
        Assert.That(UpsertAll(), Is.EqualTo(ids));
        Assert.That(_template.Count<Tally<Guid>>(tally => tally.Hits == 2), Is.EqualTo(4));
    }

    [Test]
    public void An_id_that_is_not_generated_must_come_from_the_filter_or_the_update()
    {
        var hit = Builders<Tally<int>>.Update.Inc(tally => tally.Hits, 1);

        Assert.That(() => _template.Upsert(Named<int>("a"), hit), Throws.ArgumentException.With.Message.Contains("SetOnInsert"));
        _template.Upsert(Named<int>("b"), hit.SetOnInsert(tally => tally.Id, 2));
        _template.Upsert(Named<int>("c") & Builders<Tally<int>>.Filter.Eq(tally => tally.Id, 3), hit);

        Assert.That(_template.Find<Tally<int>>("{}"), Is.EquivalentTo(new Tally<int>[] { new(2, "b", 1), new(3, "c", 1) }));
    }

    [Test]
    public void A_hidden_document_whose_hex_id_is_text_gets_no_second_one()
    {
        const string Id = "0123456789abcdef01234567";
        Database.GetCollection<MongoDB.Bson.BsonDocument>("tallies").InsertOne(new() { { "_id", Id }, { "name", "theirs" } });
        var mine = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Tally<string>>(_ => tally => tally.Name == "mine"));

        Assert.Throws<DuplicateKeyException>(
            () => mine.Template.Upsert(tally => tally.Id == Id, Builders<Tally<string>>.Update.Inc(tally => tally.Hits, 1)));
        Assert.That(_template.Find<Tally<string>>("{}"), Is.EqualTo([new Tally<string>(Id, "theirs", 0)]));
    }

    private static FilterDefinition<Tally<TId>> Named<TId>(string name) => Builders<Tally<TId>>.Filter.Eq(tally => tally.Name, name);

    [Document("tallies")]
    public record Tally<TId>(TId Id, string Name, int Hits);
}
