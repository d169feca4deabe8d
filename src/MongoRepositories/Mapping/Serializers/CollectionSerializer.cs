using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

internal sealed class CollectionSerializer<T>(Codec<T> codec)
    : CodecSerializer<T>(codec), IBsonArraySerializer, IChildSerializerConfigurable
{
    public IBsonSerializer ChildSerializer => Codec.Item!.Serializer;

    public IBsonSerializer WithChildSerializer(IBsonSerializer childSerializer) =>
        Codec.WithItem(SerializerCodecs.For(childSerializer)).Serializer;

    public bool TryGetItemSerializationInfo(out BsonSerializationInfo serializationInfo)
    {
        serializationInfo = new BsonSerializationInfo(null, ChildSerializer, ChildSerializer.ValueType);
        return true;
    }
}
