using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.Conventions;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.Mapping;

/// <summary>Makes codecs of serializers, and finds the serializers that the application gave the driver.</summary>
internal static class SerializerCodecs
{
    /// <summary>The codec that stores values as the serializer does. With a mapping, the classes inside it are mapped by that.</summary>
    public static Codec For(IBsonSerializer serializer, MappingModel? mapping = null)
    {
        var type = serializer.ValueType;
        if (serializer is ICodecSerializer own)
        {
            return own.Codec;
        }
        if (mapping is not null && IsGeneralPurpose(serializer) && CollectionTypes.ItemOf(type) is null)
        {
            return mapping.CodecFor(type);
        }
        if (LeafCodecs.QuickFormOf(serializer) is { } quick)
        {
            return quick;
        }
        if (serializer is INullableSerializer nullable)
        {
            return Codec.Create(typeof(NullableCodec<>), [nullable.ValueSerializer.ValueType], For(nullable.ValueSerializer, mapping));
        }
        if (mapping is not null && IsTheDrivers(serializer) && mapping.CodecFor(type) is IDictionaryCodec dictionary
            && serializer is IBsonDictionarySerializer entries)
        {
            return dictionary.WithRepresentation(entries.DictionaryRepresentation).WithItem(For(entries.ValueSerializer, mapping));
        }

        var item = serializer is IBsonArraySerializer array && !typeof(BsonValue).IsAssignableFrom(type)
            && array.TryGetItemSerializationInfo(out var info) && !HasItemsWithoutEnd(array)
            ? For(info.Serializer, mapping)
            : null;
        return item is not null && IsTheDrivers(serializer) && mapping?.CodecFor(type) is { } collection and ICollectionCodec
            ? collection.WithItem(item)
            : Codec.Create(typeof(SerializerCodec<>), [type], serializer, item);
    }

    /// <summary>The serializer that the driver has for exactly this type, or null if it would map it as any other class.</summary>
    public static IBsonSerializer? Registered(Type type)
    {
        // The driver cannot be asked without building, and freezing for the whole process, a class map when it finds nothing.
        // Building one starts with the conventions, so a passing convention stops it there, on this thread alone.
        var guard = $"MongoRepositories.{Guid.NewGuid()}";
        var thread = Environment.CurrentManagedThreadId;
        if (!BsonClassMap.IsClassMapRegistered(type) && !type.IsDefined(typeof(BsonSerializerAttribute), inherit: false))
        {
            ConventionRegistry.Register(guard, new ConventionPack(), one => IsFallback(one) ? throw new NoSerializerException() : false);
        }
        try
        {
            var found = BsonSerializer.LookupSerializer(type);
            return IsGeneralPurpose(found) ? null : found;
        }
        catch (Exception error) when (error.GetBaseException() is NoSerializerException)
        {
            return null;
        }
        finally
        {
            ConventionRegistry.Remove(guard);
        }

        // An application's own serializer may look up those of other classes, and must be given their class maps.
        bool IsFallback(Type mapped) => Environment.CurrentManagedThreadId == thread && (mapped == type || Reflect.IsFramework(type));
    }

    public static bool IsTheDrivers(IBsonSerializer serializer) => serializer.GetType().Assembly == typeof(BsonSerializer).Assembly;

    private static bool HasItemsWithoutEnd(IBsonSerializer serializer, int depth = 0) => depth > Limits.WriteDepth
        || (serializer is IBsonArraySerializer array && !typeof(BsonValue).IsAssignableFrom(serializer.ValueType)
            && array.TryGetItemSerializationInfo(out var item) && HasItemsWithoutEnd(item.Serializer, depth + 1));

    private static bool IsGeneralPurpose(IBsonSerializer serializer) =>
        serializer.GetType() is { IsGenericType: true } type
        && type.GetGenericTypeDefinition() is var definition
        && (definition == typeof(BsonClassMapSerializer<>) || definition == typeof(DiscriminatedInterfaceSerializer<>));

    private sealed class NoSerializerException : Exception;
}
