using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.IntegrationTests.Declared;

public enum Status { Open, Paid }

public readonly record struct Coupon(int Number);

public sealed record Line([Field("code")] string Sku, int Quantity);

public sealed record Address([Field("town")] string City);

public sealed record Seller(string Id, string Name);

[Document("order")]
public record Order
{
    public string Id { get; init; }
    public int Number { get; init; }
    [Field("who")] public string Customer { get; init; }
    public Status Status { get; init; }
    [BsonRepresentation(BsonType.Int32)] public DayOfWeek Day { get; init; }
    public decimal Total { get; init; }
    public Guid Token { get; init; }
    public DateTime Placed { get; init; }
    public Coupon? Coupon { get; init; }
    public List<string> Tags { get; init; }
    public List<Line> Lines { get; init; }
    public Address Address { get; init; }
    public object Extra { get; init; }
    [DBRef] public Seller Seller { get; init; }
}

public sealed record RushOrder : Order;
