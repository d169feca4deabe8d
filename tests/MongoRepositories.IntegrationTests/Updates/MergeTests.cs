using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Updates;

public class MergeTests : DatabaseTest
{
    private IMongoRepository<Room, int> _rooms;

    public enum Season { Summer, Winter }

    private IMongoCollection<BsonDocument> Documents => Database.GetCollection<BsonDocument>("room");

    [SetUp]
    public void CreateRepository() => _rooms = new MongoRepositoryFactory(Database).Create<IMongoRepository<Room, int>>();

    [TestCase("{ _id: 1 }")]
    [TestCase("{ _id: 1, desk: null, prices: null }")]
    [TestCase("{ _id: 1, desk: { top: null } }")]
    public void A_patch_creates_an_embedded_object_that_is_missing_or_stored_as_null(string stored)
    {
        Documents.InsertOne(BsonDocument.Parse(stored));

        var room = _rooms.Patch(1, new { Desk = new { Wood = "$oak", Top = new { Width = 2 } }, Prices = new { Winter = 9 } });

        Assert.That(room.Desk, Is.EqualTo(new Desk("$oak", new(2, 0))));
        Assert.That(room.Prices, Is.EqualTo(new Dictionary<Season, int> { [Season.Winter] = 9 }));
    }

    [Test]
    public void A_merge_keeps_the_other_elements_on_every_level()
    {
        Documents.InsertOne(BsonDocument.Parse("{ _id: 1, desk: { wood: 'oak', top: { width: 1, depth: 3, unknown: 1 } } }"));

        _rooms.Patch(1, new { Desk = new { Top = new { Width = 2 } } });

        Assert.That(
            Documents.Find("{}").Single(),
            Is.EqualTo(BsonDocument.Parse("{ _id: 1, desk: { wood: 'oak', top: { width: 2, depth: 3, unknown: 1 } } }")));
    }

    [Test]
    public void A_patch_spells_a_key_as_it_is_stored_and_refuses_one_that_could_not_be_read()
    {
        _rooms.Save(new(1, null, new() { [Season.Summer] = 5 }));

        Assert.Throws<UnknownPropertyException>(() => _rooms.Patch(1, new { Prices = new { Monsoon = 1 } }));
        var room = _rooms.Patch(1, new { Prices = new { summer = 7 } });

        Assert.That(room.Prices, Is.EqualTo(new Dictionary<Season, int> { [Season.Summer] = 7 }));
    }

    public record Room(int Id, Desk? Desk, Dictionary<Season, int>? Prices);

    public record Desk(string? Wood, Board? Top);

    public record Board(int Width, int Depth);
}
