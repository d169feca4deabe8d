using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.IntegrationTests.Checking;

public enum Stage { Draft, Running }

public sealed record Line(decimal Price, [property: FormerName("label")] string? Name = null);

public abstract record Payment;

[TypeAlias("card")]
public sealed record Card(long Number) : Payment;

[TypeAlias("cash")]
public sealed record Cash(Stage Number) : Payment;

public sealed record Buyer(string Id);

/// <summary>Has a converter in the tests that need to act between the read of a document and its write.</summary>
public sealed record Hook(string Text);

[Document("orders")]
public sealed record Order(int Id)
{
    public Stage? Stage { get; init; }

    public long? Total { get; init; }

    public float? Ratio { get; init; }

    public DateTimeOffset? Due { get; init; }

    public TimeSpan? Wait { get; init; }

    public GeoPoint? Place { get; init; }

    public string? Tenant { get; init; }

    [FormerName("name")]
    public string? Title { get; init; }

    public List<Line>? Lines { get; init; }

    public Dictionary<string, Line>? ByCode { get; init; }

    public Dictionary<Stage, long>? ByStage { get; init; }

    public List<Payment>? Payments { get; init; }

    [DocumentReference]
    public List<Buyer>? Buyers { get; init; }

    public object? Anything { get; init; }

    public Hook? Hook { get; init; }
}

[Document("orders")]
public sealed record Stamped(long Id, Stage Stage, [property: Version] int Version, [property: LastModifiedDate] DateTime? Changed);

[Document("orders")]
public sealed record Plain(int Id, Stage Stage, long Total, List<PlainLine> Lines);

public sealed record PlainLine(decimal Price);

[Document("orders")]
public sealed record Sharded(int Id, [property: ShardKey] long Region, Stage Stage);

[Document("orders")]
public sealed class Demanding
{
    public int Id { get; set; }

    public bool Archived { get; set; }

    public string Title { get; set; } = null!;

    public List<string> Tags { get; set; } = [];

    public string? LastName { get; set; }

    [BsonRequired]
    public string? Code { get; set; }

    public Positive? Size { get; set; }

    [BsonExtraElements]
    public BsonDocument? Rest { get; set; }
}

public sealed class Positive(int value)
{
    public int Value { get; } = value > 0 ? value : throw new ArgumentException($"{value} is not positive.");
}
