using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.Mapping;

/// <summary>Takes a date of unspecified kind as UTC, where the driver would take it as the machine's local time.</summary>
internal sealed class UtcDateTimeSerializer(DateTimeSerializer inner)
    : StructSerializerBase<DateTime>, IChildSerializerConfigurable, IHasRepresentationSerializer
{
    public BsonType Representation => inner.Representation;

    // The driver's attributes look for their own serializer here.
    public IBsonSerializer ChildSerializer => inner;

    public static IBsonSerializer Around(DateTimeSerializer inner) =>
        inner is { Kind: DateTimeKind.Utc, DateOnly: false } ? new UtcDateTimeSerializer(inner) : inner;

    public static DateTime Specify(DateTime value) =>
        value.Kind == DateTimeKind.Unspecified ? DateTime.SpecifyKind(value, DateTimeKind.Utc) : value;

    public IBsonSerializer WithChildSerializer(IBsonSerializer childSerializer) => Around((DateTimeSerializer)childSerializer);

    public override DateTime Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args) =>
        inner.Deserialize(context, args);

    public override void Serialize(BsonSerializationContext context, BsonSerializationArgs args, DateTime value) =>
        inner.Serialize(context, args, Specify(value));

    public override bool Equals(object? obj) => obj is UtcDateTimeSerializer other && inner.Equals(other.ChildSerializer);

    public override int GetHashCode() => inner.GetHashCode();
}
