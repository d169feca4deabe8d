using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Options;
using MongoDB.Bson.Serialization.Serializers;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>A type that has one stored value in each of the driver's representations, of which the codec reads some.</summary>
internal sealed class SpeltForms(Codec codec, BsonType writtenType, SpeltForms.Spelling[] others) : StoredForms(codec)
{
    public override bool MayMiss => Array.Exists(others, other => !other.IsOrdered);

    /// <summary>Null if the codec reads none but the one that it writes.</summary>
    public static SpeltForms? For(Codec codec, Type type)
    {
        if (SpellingsOf(type) is not var (sample, spellings))
        {
            return null;
        }

        if (Write(codec, sample) is not { } written)
        {
            return null;
        }

        var others = Array.FindAll(spellings, one => one.Of(sample) != written && sample.Equals(Read(codec, one.Of(sample))));
        return others.Length == 0 ? null : new(codec, written.BsonType, others);
    }

    public override void Add(BsonValue written, BsonArray exact, List<BsonDocument> ranges)
    {
        exact.Add(written);
        if (ValueOf(written) is { } value)
        {
            exact.AddRange(others.Select(other => other.Of(value)));
        }
    }

    public override List<BsonDocument>? Meeting(BsonDocument operators)
    {
        var ranges = others.Where(other => other.IsOrdered)
            .Select(other => Respelt(operators, bound => ValueOf(bound.Value) is { } value ? new(bound.Name, other.Of(value)) : null))
            .OfType<BsonDocument>()
            .ToList();
        return ranges.Count == 0 ? null : [operators, .. ranges];
    }

    public override bool Misses(BsonValue stored) => stored.BsonType != writtenType && Read(Codec, stored) is { } value
        && !Array.Exists(others, other => other.IsOrdered && other.Of(value) == stored) && Codec.ToBsonValue(value) != stored;

    private static (object Sample, Spelling[] Spellings)? SpellingsOf(Type type) => type switch
    {
        _ when type == typeof(DateOnly) => (new DateOnly(2001, 2, 3),
        [
            Ordered(new DateOnlySerializer(BsonType.DateTime)),
            Ordered(new DateOnlySerializer(BsonType.String)),
            Unordered(new DateOnlySerializer(BsonType.Document)),
            Unordered(new DateOnlySerializer(BsonType.Document, DateOnlyDocumentFormat.YearMonthDay)),
        ]),
        _ when type == typeof(TimeOnly) => (new TimeOnly(1, 2, 3),
            [Ordered(new TimeOnlySerializer(BsonType.Int64)), Ordered(new TimeOnlySerializer(BsonType.String))]),
        _ when type == typeof(TimeSpan) => (new TimeSpan(1, 2, 3),
            [Ordered(new TimeSpanSerializer(BsonType.Int64)), Unordered(new TimeSpanSerializer(BsonType.String))]),
        _ when type == typeof(DateTime) => (DateTime.UnixEpoch.AddDays(1),
            [Ordered(new DateTimeSerializer(BsonType.DateTime)), Unordered(new DateTimeSerializer(BsonType.String))]),
        _ when type == typeof(Guid) => (new Guid("00112233-4455-6677-8899-aabbccddeeff"),
            [Ordered(GuidSerializer.StandardInstance), Ordered(new GuidSerializer(BsonType.String))]),
        _ when type == typeof(ObjectId) => (new ObjectId("00112233445566778899aabb"),
            [Ordered(new ObjectIdSerializer(BsonType.ObjectId)), Ordered(new ObjectIdSerializer(BsonType.String))]),
        _ when type == typeof(int) => (12,
            [Ordered(new Int32Serializer(BsonType.Int32)), Unordered(new Int32Serializer(BsonType.String))]),
        _ when type == typeof(long) => (12L,
            [Ordered(new Int64Serializer(BsonType.Int64)), Unordered(new Int64Serializer(BsonType.String))]),
        _ when type == typeof(decimal) => (1.5m, [Ordered(new DecimalSerializer(BsonType.Decimal128))]),
        _ when type == typeof(bool) => (true,
            [Ordered(new BooleanSerializer(BsonType.Boolean)), Ordered(new BooleanSerializer(BsonType.Int32))]),
        _ => null,
    };

    private static Spelling Ordered(IBsonSerializer serializer) => new(serializer, IsOrdered: true);

    private static Spelling Unordered(IBsonSerializer serializer) => new(serializer, IsOrdered: false);

    private object? ValueOf(BsonValue written) => written.BsonType == writtenType ? Read(Codec, written) : null;

    /// <param name="Serializer">Writes the representation.</param>
    /// <param name="IsOrdered">Whether the server orders what it writes as C# orders the values.</param>
    internal sealed record Spelling(IBsonSerializer Serializer, bool IsOrdered)
    {
        public BsonValue Of(object value) => Serializer.ToBsonValue(value);
    }
}
