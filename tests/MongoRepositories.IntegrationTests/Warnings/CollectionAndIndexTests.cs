using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Warnings;

public class CollectionAndIndexTests : DatabaseTest
{
    private MongoRepositoryFactory Strict => new(Database, mongo => mongo.Strict());

    [Test]
    public void The_template_refuses_a_namesake_before_it_touches_the_collection()
    {
        var template = Strict.Template;
        template.Save(new Ledger.Entry(1));

        Assert.That(
            () => template.Save(new Cache.Entry(1, "x")),
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Ledger.Entry").And.Message.Contains("Cache.Entry"));
        Assert.That(Database.GetCollection<BsonDocument>("entry").Find("{}").Single(), Is.EqualTo(new BsonDocument("_id", 1)));
    }

    [Test]
    public void A_view_a_subtype_and_a_class_in_another_collection_are_no_namesakes()
    {
        var template = Strict.Template;

        template.Save(new Ledger.Entry(1));
        template.Save(new EntryView(2));
        template.Save<Ledger.Entry>(new Archive.Entry(3));
        template.InCollection("cache").Save(new Cache.Entry(4, "x"));

        Assert.That(Database.GetCollection<BsonDocument>("entry").CountDocuments("{}"), Is.EqualTo(3));
    }

    [Test]
    public async Task IgnoreIndexes_leaves_out_those_of_the_part_and_keeps_those_of_the_member()
    {
        var factory = Strict;
        var orders = factory.Create<IMongoRepository<Order, int>>();
        await factory.Template.EnsureIndexesAsync();
        var buyer = new Buyer(1, "a@example.org", new(DateTime.UtcNow), "Ada");

        orders.SaveAll([new(1, buyer), new(2, buyer)]);

        var indexes = Database.GetCollection<BsonDocument>("order").Indexes.List().ToList();
        Assert.That(indexes.Select(index => index["name"].AsString), Is.EquivalentTo(new[] { "_id_", "buyer_1", "text" }));
        Assert.That(indexes.Single(index => index["name"] == "text")["weights"]["buyer.name"].ToInt32(), Is.EqualTo(2));
    }

    public static class Ledger
    {
        public record Entry(int Id);
    }

    public static class Archive
    {
        [TypeAlias("archived")]
        public record Entry(int Id) : Ledger.Entry(Id);
    }

    public static class Cache
    {
        public record Entry(int Id, string Value);
    }

    [Document("entry")]
    public record EntryView(int Id);

    public record Trial([Indexed(ExpireAfterSeconds = 0)] DateTime Ends);

    [CompoundIndex("Email", "Name", Unique = true)]
    public record Buyer(int Id, [Indexed(Unique = true)] string Email, Trial Trial, [TextIndexed(Weight = 9)] string Name);

    public record Order(int Id, [IgnoreIndexes, Indexed, TextIndexed(Weight = 2)] Buyer Buyer);
}
