using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

/// <summary>Gives the driver's builders our mapping of a class that they ask for, as <c>OfType</c> does, not a class map.</summary>
internal sealed class SubtypeSerializers(MappingModel mapping) : IBsonSerializerRegistry
{
    public IBsonSerializer GetSerializer(Type type) =>
        type.IsClass && !type.Name.StartsWith('<') && !Reflect.IsFramework(type)
            && mapping.CodecFor(type) is { Document.Problems: [] } codec
            ? codec.Serializer
            : BsonSerializer.LookupSerializer(type);

    public IBsonSerializer<T> GetSerializer<T>() => (IBsonSerializer<T>)GetSerializer(typeof(T));
}
