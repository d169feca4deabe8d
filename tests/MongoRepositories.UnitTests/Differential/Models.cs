using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Differential;

/// <summary>Keeps the elements that it has no member for, so no byte of its document goes unread.</summary>
internal sealed class Parcel
{
    public ObjectId Id { get; set; }
    [BsonElement("name")] public string Name { get; set; }
    [BsonElement("count")] public int Count { get; set; }
    [BsonElement("total")] public long? Total { get; set; }
    [BsonElement("weight")] public double Weight { get; set; }
    [BsonElement("open")] public bool Open { get; set; }
    [BsonElement("sent")] public DateTime? Sent { get; set; }
    [BsonElement("labels")] public List<string> Labels { get; set; }
    [BsonElement("inner")] public Parcel Inner { get; set; }
    [BsonExtraElements] public BsonDocument Rest { get; set; }

    public override string ToString() =>
        $"({Id} {Show(Name)} {Count} {Total} {BitConverter.DoubleToInt64Bits(Weight)} {Open} {Sent?.Ticks} "
        + $"{(Labels is null ? "null" : $"[{string.Join(',', Labels.Select(Show))}]")} {Inner} "
        + $"{Convert.ToHexString((Rest ?? []).ToBson())})";

    private static string Show(string text) => text is null ? "null" : $"'{text}'";
}

/// <summary>Skips most of a parcel's document.</summary>
[BsonIgnoreExtraElements]
internal sealed record Summary([property: BsonElement("name")] string Name, [property: BsonElement("open")] bool Open);
