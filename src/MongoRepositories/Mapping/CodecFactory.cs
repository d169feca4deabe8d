using System.Reflection;
using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Options;
using MongoDB.Bson.Serialization.Serializers;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Decides how a type without a converter is stored.</summary>
internal static class CodecFactory
{
    private const string Cure = "Add a converter with AddConverter, or mark the member [Transient].";

    public static Codec Create(Type type, MappingModel mapping)
    {
        if (Nullable.GetUnderlyingType(type) is { } underlying)
        {
            return Codec.Create(typeof(NullableCodec<>), [underlying], mapping.CodecFor(underlying));
        }

        if (type == typeof(object) && !mapping.Conventions.FollowsDriver)
        {
            return new ObjectCodec(mapping);
        }

        if (typeof(BsonValue).IsAssignableFrom(type) && !mapping.Conventions.FollowsDriver)
        {
            return Codec.Create(typeof(BsonValueCodec<>), [type]);
        }

        if (type == typeof(GeoPoint))
        {
            return new GeoPointCodec();
        }

        var registered = SerializerCodecs.Registered(type);
        var isStock = registered is null || SerializerCodecs.IsTheDrivers(registered);
        if (isStock && type != typeof(byte[]) && !typeof(BsonValue).IsAssignableFrom(type) && Container(type, mapping) is { } container)
        {
            return container;
        }

        return registered is not null ? SerializerCodecs.For(LeafCodecs.InStoredForm(WithOurParts(registered, mapping), mapping.Conventions))
            : Reflect.IsFramework(type) || typeof(Delegate).IsAssignableFrom(type) ? Unsupported(type, $"{type.Display()} cannot be stored. {Cure}")
            : mapping.NewDocument(type);
    }

    public static Codec Unsupported(Type type, string problem) => Codec.Create(typeof(UnsupportedCodec<>), [type], problem);

    private static Codec? Container(Type type, MappingModel mapping)
    {
        if (CollectionTypes.ItemOf(type) is not { } item || !CollectionTypes.CanBuild(type, item))
        {
            return null;
        }

        var own = type.GetProperties(BindingFlags.Instance | BindingFlags.Public).FirstOrDefault(property =>
            property.CanWrite && property.GetIndexParameters().Length == 0 && !Reflect.IsFramework(property.DeclaringType!)
            && !property.IsDefined(typeof(TransientAttribute)));
        return own is not null
            ? Unsupported(type, $"{type.Display()} is stored as its items, which would lose its property {own.Name}. {Cure}")
            : CollectionTypes.KeyAndValueOf(type) is [var key, var value]
            ? Codec.Create(
                typeof(DictionaryCodec<,,>), [type, key, value], mapping.CodecFor(key), mapping.CodecFor(value), DictionaryRepresentation.Document)
            : Codec.Create(typeof(CollectionCodec<,>), [type, item], mapping.CodecFor(item));
    }

    // The driver's own serializers of tuples and pairs would store the parts by its global rules.
    private static IBsonSerializer WithOurParts(IBsonSerializer serializer, MappingModel mapping)
    {
        var isPair = serializer is IKeyValuePairSerializer;
        if (!SerializerCodecs.IsTheDrivers(serializer) || !(isPair || typeof(ITuple).IsAssignableFrom(serializer.ValueType)))
        {
            return serializer;
        }

        object[] parts = [.. serializer.ValueType.GenericTypeArguments.Select(part => mapping.CodecFor(part).Serializer)];
        return (IBsonSerializer)Activator.CreateInstance(serializer.GetType(), isPair ? [BsonType.Document, .. parts] : parts)!;
    }
}
