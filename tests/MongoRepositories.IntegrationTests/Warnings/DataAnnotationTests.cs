using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Warnings;

public class DataAnnotationTests : DatabaseTest
{
    private MongoRepositoryFactory Factory => new(Database, mongo => mongo.UseDataAnnotations().Strict());

    private IMongoCollection<BsonDocument> Documents => Database.GetCollection<BsonDocument>("products");

    [Test]
    public void The_annotations_decide_the_collection_the_id_the_names_and_what_is_stored()
    {
        var products = Factory.Create<IProducts>();

        products.Save(new() { Sku = "a", Id = 7, Name = "Lamp", Password = "secret" });

        Assert.That(Documents.Find("{}").Single(), Is.EqualTo(BsonDocument.Parse("{ _id: 'a', id: 7, nm: 'Lamp', rowVersion: 1 }")));
        Assert.That(products.FindByName("Lamp").Single().RowVersion, Is.EqualTo(new byte[] { 0, 0, 0, 0, 0, 0, 0, 1 }));
    }

    [Test]
    public void A_stale_row_version_is_refused_by_every_write()
    {
        var products = Factory.Create<IProducts>();
        products.SaveAll([new() { Sku = "a" }, new() { Sku = "b" }]);
        var stale = products.FindById("a");

        products.UpdateById("a", Builders<Product>.Update.Set(one => one.Name, "first"));

        Assert.Throws<OptimisticLockingException>(() => products.Save(stale));
        Assert.Throws<OptimisticLockingException>(() => products.SaveAll([stale, products.FindById("b")]));
        Assert.Throws<OptimisticLockingException>(() => products.Delete(stale));
        Assert.Throws<OptimisticLockingException>(() => products.Patch("a", new { Name = "second", stale.RowVersion }));
        var fresh = products.Save(products.FindById("a"));
        Assert.That((fresh.Name, fresh.RowVersion[7]), Is.EqualTo(("first", (byte)3)));
        Assert.That(products.Patch("a", new { Name = "second", fresh.RowVersion }).RowVersion[7], Is.EqualTo(4));
    }

    [Test]
    public void A_document_from_before_the_option_is_saved_and_then_guarded([Values(null, 0, 3, 8)] int? bytes, [Values] bool inBatch)
    {
        var products = Factory.Create<IProducts>();
        var version = Enumerable.Repeat((byte)9, bytes ?? 0).ToArray();
        Documents.InsertOne(new() { { "_id", "a" }, { "rowVersion", version, bytes is not null } });
        var (first, second) = (products.FindById("a"), products.FindById("a"));

        products.SaveAll(inBatch ? [first, new() { Sku = "b" }] : [first]);

        Assert.That(Documents.Find("{ _id: 'a' }").Single()["rowVersion"].IsInt64, Is.True);
        Assert.Throws<OptimisticLockingException>(() => products.Save(second));
    }

    [Test]
    public void A_member_named_Id_stays_the_id_under_a_column_name_and_own_attributes_win()
    {
        Factory.Template.Save(new Mixed(1, "x", "y", 0));

        Assert.That(
            Database.GetCollection<BsonDocument>("own").Find("{}").Single(),
            Is.EqualTo(BsonDocument.Parse("{ _id: 1, mine: 'x', kept: 'y', stamp: 1 }")));
    }

    [Table("products")]
    public class Product
    {
        [Key] public string Sku { get; set; }
        public int Id { get; set; }
        [Column("nm")] public string Name { get; set; }
        [NotMapped] public string Password { get; set; }
        [Timestamp] public byte[] RowVersion { get; set; } = [];
    }

    [Table("theirs"), Document("own")]
    public record Mixed(
        [property: Column("mixed_id")] int Id,
        [property: Column("theirs")][Field("mine")] string Name,
        [property: NotMapped][Field("kept")] string Note,
        [property: Timestamp] long Stamp);

    public interface IProducts : IMongoRepository<Product, string>
    {
        List<Product> FindByName(string name);
    }
}
