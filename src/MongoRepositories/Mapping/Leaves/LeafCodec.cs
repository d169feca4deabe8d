using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

/// <summary>
/// A quick form of one of the driver's serializers: it writes the same bytes, and reads whatever converts without loss.
/// LINQ is shown the original, because it recognises the driver's own classes.
/// </summary>
internal abstract class LeafCodec<T>(IBsonSerializer original) : Codec<T>
{
    protected sealed override IBsonSerializer CreateSerializer() => original;

    /// <summary>Reads one of the rarer forms that the driver can be told to write.</summary>
    protected T ReadAsTheDriver(ref BsonInput input, BsonType type) =>
        new SerializerCodec<T>((IBsonSerializer<T>)original, item: null).Read(ref input, type);
}
