using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Indexes;

public class KeyTests : DatabaseTest
{
    [Test]
    public void A_flat_index_is_2d_and_one_on_a_reference_is_on_its_stored_id()
    {
        var template = new MongoRepositoryFactory(Database).Template;

        template.EnsureIndexes<Berth>();

        string[] keys = ["{ _id: 1 }", "{ position: '2d' }", "{ 'boat.$id': 1 }", "{ spare: 1 }"];
        Assert.That(template.ListIndexes<Berth>().Select(index => index["key"]), Is.EquivalentTo(keys.Select(BsonDocument.Parse)));
    }

    [Test]
    public void A_unique_index_on_a_DBRef_allows_one_pointer_to_each_target()
    {
        var template = new MongoRepositoryFactory(Database).Template;
        template.EnsureIndexes<Berth>();

        template.InsertAll([new Berth(1, [10, 60], new(1)), new Berth(2, [10, 60], new(2))]);

        Assert.That(() => template.Insert(new Berth(3, [10, 60], new(1))), Throws.TypeOf<DuplicateKeyException>());
    }

    public record Vessel(int Id);

    public record Berth(
        int Id,
        [GeoSpatialIndexed(Kind = GeoIndexKind.Flat)] double[] Position,
        [DBRef, Indexed(Unique = true)] Vessel Boat,
        [DocumentReference, Indexed] Vessel? Spare = null);
}
