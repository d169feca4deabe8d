using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver.GeoJsonObjectModel;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Leaves a value to a serializer of the driver's or the application's.</summary>
internal sealed class SerializerCodec<T>(IBsonSerializer<T> serializer, Codec? item) : Codec<T>
{
    private readonly IBsonSerializer<T> _reader = (IBsonSerializer<T>)LeafCodecs.Rounding(serializer);

    public override ValueKind Kind { get; } = KindOf(serializer, item);

    public override Codec? Item => item;

    // However an application stores its Guids, a key is text.
    public override KeyFormat<T>? Keys => new KeyFormat<Guid>(key => key.ToString(), Guid.Parse) as KeyFormat<T> ?? base.Keys;

    public override T Read(ref BsonInput input, BsonType type)
    {
        if (type == BsonType.Null && default(T) is null && !typeof(BsonValue).IsAssignableFrom(typeof(T)))
        {
            return default!;
        }
        var after = input;
        if (type == BsonType.Decimal128 && serializer is DecimalSerializer
            && Numbers.TryRoundToDecimal(after.ReadDecimal128(), out var nearest))
        {
            input = after;
            return (T)(object)nearest;
        }
        try
        {
            return input.ReadWith(_reader, type);
        }
        catch (Exception error) when (error is not (ValueException or OutOfMemoryException))
        {
            throw new ValueException(
                $"it holds {type}, which {serializer.GetType().Display()} cannot read as {typeof(T).Display()}", error);
        }
    }

    public override BsonType Write(ref BsonOutput output, T value) =>
        value is null && !typeof(BsonValue).IsAssignableFrom(typeof(T)) ? BsonType.Null : output.WriteWith(serializer, value);

    public override object? NewId() =>
        typeof(T) == typeof(Guid) ? Guid.CreateVersion7()
        : typeof(T) == typeof(ObjectId) || typeof(T) == typeof(object) ? ObjectId.GenerateNewId()
        : typeof(T) == typeof(BsonValue) || typeof(T) == typeof(BsonObjectId) ? new BsonObjectId(ObjectId.GenerateNewId())
        : typeof(T) == typeof(string) ? ObjectId.GenerateNewId().ToString()
        : null;

    public override bool IsUnsetId(object? id) => IsDefault(id) || id is "";

    protected override IBsonSerializer CreateSerializer() => serializer;

    private static ValueKind KindOf(IBsonSerializer<T> serializer, Codec? item) =>
        typeof(T) == typeof(object) || typeof(BsonValue).IsAssignableFrom(typeof(T)) ? ValueKind.Any
        : typeof(T).Namespace == typeof(GeoJson).Namespace ? ValueKind.Geo
        : item is not null ? ValueKind.Collection
        : typeof(T) == typeof(bool) ? ValueKind.Boolean
        : typeof(T) == typeof(string) || typeof(T) == typeof(Uri) ? ValueKind.Text
        : (!typeof(T).IsValueType || Numbers.IsNumeric(typeof(T)) || typeof(T) == typeof(TimeSpan))
            && serializer is IHasRepresentationSerializer { Representation: BsonType.String } ? ValueKind.Text
        : ValueKind.Scalar;
}
