using System.Collections.Immutable;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.Compatibility.Tests;

// Release 0.1.0 stored these classes with these values. Change neither: add a class and a file for a later release.

public enum Phase { Cold, InUse }

[Flags]
public enum Access { None = 0, Read = 1, Write = 2 }

public record Place(string City, int Floor);

public record struct Extent(int Width, int Height);

public record Keyed<TId>(TId Id);

public record Scalars(
    int Id, string Text, bool Flag, byte Tiny, sbyte SignedTiny, short Small, ushort UnsignedSmall, int Number, uint UnsignedNumber,
    long Large, ulong UnsignedLarge, float Ratio, double Measure, decimal Price, char Letter, Phase Phase, Access Access, Guid Uuid,
    ObjectId ObjectId, byte[] Bytes, Uri URL, DateTime Time, DateTimeOffset Instant, DateOnly Day, TimeSpan Duration, TimeOnly Clock,
    int? Optional, [property: Field("other_name")] string? Renamed, Place Place,
    [property: BsonRepresentation(BsonType.Document)] DateTimeOffset Local);

public class Containers
{
    public int Id { get; set; }
    public string?[] Array { get; set; }
    public List<Place> List { get; set; }
    public List<int[]> Nested { get; set; }
    public HashSet<Phase> Set { get; set; }
    public Queue<int> Queue { get; set; }
    public Stack<int> Stack { get; set; }
    public ImmutableStack<int> ImmutableStack { get; set; }
    public ImmutableArray<int> ImmutableArray { get; set; }
    public (int, Phase) Tuple { get; set; }
    public KeyValuePair<string, int> Pair { get; set; }
    public Extent Extent { get; set; }
    public Dictionary<string, string?> ByText { get; set; }
    public Dictionary<int, int> ByNumber { get; set; }
    public Dictionary<Phase, int> ByEnum { get; set; }
    public Dictionary<Guid, int> ByGuid { get; set; }
    public Dictionary<ObjectId, int> ByObjectId { get; set; }
    public Dictionary<DateOnly, int> ByDay { get; set; }
    public BsonDocument Raw { get; set; }
    public List<object> Anything { get; set; }
    public GeoPoint Location { get; set; }
}

[Document("payments")]
public record Payment(int Id, decimal Amount);

[TypeAlias("card")]
public record CardPayment(int Id, decimal Amount, string Brand) : Payment(Id, Amount);

public record Transfer(int Id, decimal Amount, string Iban) : Payment(Id, Amount);

public record Invoice(int Id, [DocumentReference] Payment Deposit, [DBRef] List<Payment> Payments, Payment Embedded);

public record Versioned(int Id, [Version] long Version);

public record NullablyVersioned(int Id, [Version] int? Version);

public record Audited(int Id, [CreatedDate] DateTime Created, [LastModifiedDate] DateTimeOffset Modified);
