using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class MappingExamples : DatabaseTest
{
    [Document("customers")]
    public record Customer([Id] string Email, [Field("nm")] string FullName, string Country = "NO")
    {
        public List<string> Tags { get; init; } = [];

        [Transient]
        public bool IsSelected { get; set; }
    }

    public readonly record struct OrderId(Guid Value);

    public record Order(OrderId Id, decimal NetTotal);

    public class Invoice
    {
        public int Number { get; set; }

        public decimal Total { get; set; }
    }

    public record Meeting(int Id, [property: BsonRepresentation(BsonType.Document)] DateTimeOffset Start);

    [Test]
    public void Attributes_name_the_collection_and_the_elements()
    {
        new MongoRepositoryFactory(Database).Create<IMongoRepository<Customer, string>>().Save(new("a@example.org", "Ada"));

        Assert.That(Only("customers"), Is.EqualTo(BsonDocument.Parse("{ _id: 'a@example.org', nm: 'Ada', country: 'NO', tags: [] }")));
    }

    [Test]
    public void The_builder_changes_the_mapping()
    {
        var factory = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.UseConventions(MappingConventions.Default with { FieldNaming = NamingStyle.SnakeCase, WriteNulls = true });

            mongo.Map<Invoice>(invoice => invoice
                .ToCollection("invoices")
                .Id(one => one.Number)
                .Field(one => one.Total, "sum")
                .Annotate(one => one.Total, new BsonRepresentationAttribute(BsonType.Double)));

            mongo.AddConverter<OrderId, Guid>(id => id.Value, value => new OrderId(value));
        });

        factory.Create<IMongoRepository<Invoice, int>>().Save(new() { Number = 4, Total = 2.5m });
        var order = factory.Create<IMongoRepository<Order, OrderId>>().Save(new(default, 1m));

        Assert.That(Only("invoices"), Is.EqualTo(BsonDocument.Parse("{ _id: 4, sum: 2.5 }")));
        Assert.That((Only("order")["_id"].AsGuid, Only("order")["net_total"].AsDecimal), Is.EqualTo((order.Id.Value, 1m)));
    }

    [Test]
    public void A_document_keeps_the_offset()
    {
        var meetings = new MongoRepositoryFactory(Database).Create<IMongoRepository<Meeting, int>>();

        meetings.Save(new(1, new(2031, 5, 2, 9, 0, 0, TimeSpan.FromHours(2))));

        Assert.That(meetings.FindById(1).Start.Offset, Is.EqualTo(TimeSpan.FromHours(2)));
    }

    private BsonDocument Only(string collection) => Database.GetCollection<BsonDocument>(collection).Find("{}").Single();
}
