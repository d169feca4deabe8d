using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.IntegrationTests.Projections;

public enum Stage { Open, Paid }

public record Buyer(int Id, string Name);

public record Address([Field("town")] string City, string Street);

public record Line(string Sku, int Count, List<string> Notes, Address Origin);

public class Order
{
    public int Id { get; set; }

    [Field("nr")]
    public string Number { get; set; }

    public Stage Stage { get; set; }

    public decimal Total { get; set; }

    public int? Rating { get; set; }

    [BsonRepresentation(BsonType.String)]
    public int? Shelf { get; set; }

    public Address Address { get; set; }

    public List<Line> Lines { get; set; }

    public List<string> Tags { get; set; }

    [DocumentReference]
    public Buyer Buyer { get; set; }

    [DBRef]
    public List<Buyer> Watchers { get; set; }
}

/// <summary>Four orders, whose totals are stored in cents. The last has next to nothing.</summary>
public abstract class OrdersTest(Way way) : BothWaysTest(way)
{
    [SetUp]
    public void StoreOrders()
    {
        Store("buyer", "{ _id: 1, name: 'Ada' }", "{ _id: 2, name: 'Bo' }");
        Store(
            "order",
            """
            { _id: 1, nr: 'A', stage: 'Paid', total: 1950, rating: 4, shelf: '12', address: { town: 'Oslo', street: 'Kai' },
              tags: ['x', 'y'], buyer: 1, watchers: [{ $ref: 'buyer', $id: 2 }, { $ref: 'buyer', $id: 1 }],
              lines: [{ sku: 'pen', count: 2, notes: ['a', 'b'], origin: { town: 'Rome' } }, { sku: 'ink', count: 1, notes: [] }] }
            """,
            "{ _id: 2, nr: 'B', stage: 'Open', total: 500, address: { town: 'Bern' }, tags: ['z', 'y'], buyer: 2, "
                + "lines: [{ sku: 'pen' }] }",
            "{ _id: 3, nr: 'C', stage: 'Open', total: 700, rating: 4, address: { town: 'Oslo' }, tags: [], buyer: 1 }",
            "{ _id: 4, nr: 'D', stage: 'Open', total: 0, rating: null, address: null }");
        Commands.Clear();
    }

    protected TRepository Orders<TRepository>()
        where TRepository : class =>
        Create<TRepository>(mongo => mongo.AddConverter<decimal, long>(total => (long)(total * 100), cents => cents / 100m));

    protected void AssertFetched(string fields) =>
        Assert.That(Commands.Named("find")[0]["projection"].AsBsonDocument.Elements, Is.EquivalentTo(BsonDocument.Parse(fields).Elements));
}
