using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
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
        if (mapping.Conventions.FollowsDriver && type.IsInterface && registered is IBsonArraySerializer
            && registered.GetType().Name.Contains("InterfaceImplementer", StringComparison.Ordinal)
            && !HasOnlyItemsWithoutEnd(type, mapping))
        {
            // The driver wraps the collection interfaces that it does not know, and reads them in no other form.
            return SerializerCodecs.For(registered);
        }

        var isStock = registered is null || SerializerCodecs.IsTheDrivers(registered);
        if (isStock && type.IsAssignableTo(typeof(JsonNode)))
        {
            return Codec.Create(typeof(JsonNodeCodec<>), [type]);
        }

        if (isStock && JsonValues.IsJson(type))
        {
            return Codec.Create(typeof(JsonElementCodec<>), [type]);
        }

        if (isStock && type != typeof(byte[]) && !typeof(BsonValue).IsAssignableFrom(type) && Container(type, mapping) is { } container)
        {
            return registered is IBsonDictionarySerializer entries && container is IDictionaryCodec dictionary
                ? dictionary.WithRepresentation(entries.DictionaryRepresentation)
                : container;
        }

        if (registered is null && type == typeof(System.Numerics.BigInteger))
        {
            return new BigIntegerCodec(mapping, isId: false);
        }

        if (registered is null)
        {
            return Reflect.IsFramework(type) || typeof(Delegate).IsAssignableFrom(type)
                ? Unsupported(type, $"{type.Display()} cannot be stored. {Cure}")
                : Wrappers.CodecFor(type, mapping) ?? mapping.NewDocument(type);
        }

        if (isStock && HasOnlyItemsWithoutEnd(type, mapping))
        {
            return Unsupported(type, $"{type.Display()} enumerates its own kind, so none of its values would be stored. {Cure}");
        }

        var parts = isStock ? PartsOf(registered).Select(mapping.CodecFor).ToList() : [];
        var serializer = parts.Count == 0 ? registered : WithParts(registered, [.. parts.Select(part => part.Serializer)]);
        return parts.Find(part => part.Problem is not null) is { Problem: { } problem }
            ? Unsupported(type, problem)
            : SerializerCodecs.For(LeafCodecs.InStoredForm(serializer, mapping.Conventions));
    }

    public static Codec Unsupported(Type type, string problem) => Codec.Create(typeof(UnsupportedCodec<>), [type], problem);

    private static bool HasOnlyItemsWithoutEnd(Type type, MappingModel mapping) => !type.IsAssignableTo(typeof(BsonValue))
        && CollectionTypes.ItemsOf(type).Any(item => CollectionTypes.IsEndless(item) && mapping.CodecFor(item).Problem is not null);

    private static Codec? Container(Type type, MappingModel mapping)
    {
        if (CollectionTypes.ItemOf(type) is not { } item || !CollectionTypes.CanBuild(type, item))
        {
            return null;
        }

        var own = type.GetMembers(BindingFlags.Instance | BindingFlags.Public).FirstOrDefault(member =>
            HoldsMoreThan(item, member) && !Reflect.IsFramework(member.DeclaringType!)
            && !MemberFinder.IsLeftOut(mapping.Annotations.Of(type, member)));
        return own is not null
            ? Unsupported(type, $"{type.Display()} is stored as its items, which would lose its member {own.Name}. {Cure}")
            : CollectionTypes.KeyAndValueOf(type) is [var key, var value]
            ? Codec.Create(
                typeof(DictionaryCodec<,,>),
                [type, key, value],
                mapping.CodecFor(key),
                mapping.CodecFor(value),
                DictionaryRepresentation.Document)
            : Codec.Create(typeof(CollectionCodec<,>), [type, item], mapping.CodecFor(item));
    }

    private static bool HoldsMoreThan(Type item, MemberInfo member) => member is PropertyInfo property
        ? property.GetIndexParameters().Length == 0
            && (property.CanWrite || (Reflect.BackingField(property) is not null && CollectionTypes.ItemOf(property.PropertyType) != item))
        : member is FieldInfo;

    // The driver's own serializers of tuples, pairs and grids would store the parts by its global rules.
    private static Type[] PartsOf(IBsonSerializer serializer) =>
        serializer is IChildSerializerConfigurable && serializer.ValueType.IsArray ? [serializer.ValueType.GetElementType()!]
        : serializer is IKeyValuePairSerializer || typeof(ITuple).IsAssignableFrom(serializer.ValueType)
        ? serializer.ValueType.GenericTypeArguments
        : [];

    private static IBsonSerializer WithParts(IBsonSerializer serializer, IBsonSerializer[] parts) => serializer.ValueType.IsArray
        ? ((IChildSerializerConfigurable)serializer).WithChildSerializer(parts[0])
        : (IBsonSerializer)Activator.CreateInstance(
            serializer.GetType(), serializer is IKeyValuePairSerializer ? [BsonType.Document, .. parts] : [.. parts])!;
}
