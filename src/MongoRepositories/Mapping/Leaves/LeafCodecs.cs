using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Options;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.Mapping;

/// <summary>Chooses how single values are stored.</summary>
internal static class LeafCodecs
{
    // The driver's default cuts off the digits that decimal cannot hold. This instance stands for the codec that rounds them.
    private static readonly DecimalSerializer ExactDecimal = new();

    /// <summary>Replaces a serializer that the driver chose by default with the one of our stored form.</summary>
    public static IBsonSerializer InStoredForm(IBsonSerializer found, MappingConventions conventions) => found switch
    {
        GuidSerializer { GuidRepresentation: GuidRepresentation.Unspecified, Representation: BsonType.Binary } =>
            GuidSerializer.StandardInstance,
        _ when conventions.Enums == EnumStorage.Name && IsEnumSerializer(found) && found.Equals(EnumSerializer.Create(found.ValueType)) =>
            ((IRepresentationConfigurable)found).WithRepresentation(BsonType.String),
        _ when conventions.FollowsDriver => found,
        DecimalSerializer when found.Equals(ExactDecimal) => ExactDecimal,
        DateTimeSerializer date => UtcDateTimeSerializer.Around(date),
        DateTimeOffsetSerializer when found.Equals(new DateTimeOffsetSerializer()) => new DateTimeOffsetSerializer(BsonType.DateTime),
        TimeSpanSerializer when found.Equals(new TimeSpanSerializer()) => new TimeSpanSerializer(BsonType.Int64),
        UInt32Serializer when found.Equals(new UInt32Serializer()) => new UInt32Serializer(BsonType.Int64),
        _ => found,
    };

    /// <summary>The quick form of a serializer, if it is one of the driver's in a usual configuration.</summary>
    public static Codec? QuickFormOf(IBsonSerializer serializer) => serializer switch
    {
        StringSerializer { Representation: BsonType.String } => new StringCodec(serializer),
        StringSerializer { Representation: BsonType.ObjectId } => new HexIdCodec(allowsText: false),
        BooleanSerializer { Representation: BsonType.Boolean } => new BooleanCodec(serializer),
        ObjectIdSerializer { Representation: BsonType.ObjectId } => new ObjectIdCodec(serializer),
        GuidSerializer { Representation: BsonType.Binary, GuidRepresentation: GuidRepresentation.Standard } => new GuidCodec(serializer),
        UtcDateTimeSerializer { Representation: BsonType.DateTime } => new DateTimeCodec(serializer),
        DateTimeSerializer { Representation: BsonType.DateTime, Kind: DateTimeKind.Utc, DateOnly: false } => new DateTimeCodec(serializer),
        DateTimeOffsetSerializer { Representation: BsonType.DateTime } => new DateTimeOffsetCodec(serializer),
        DateOnlySerializer { Representation: BsonType.DateTime } => new DateOnlyCodec(serializer),
        TimeSpanSerializer { Representation: BsonType.Int64, Units: TimeSpanUnits.Ticks } => new TimeSpanCodec(serializer),
        TimeOnlySerializer { Representation: BsonType.Int64, Units: TimeOnlyUnits.Ticks } => new TimeOnlyCodec(serializer),
        ByteArraySerializer { Representation: BsonType.Binary } => new BytesCodec(serializer),
        DecimalSerializer when ReferenceEquals(serializer, ExactDecimal) => new DecimalCodec(serializer),
        IRepresentationConverterConfigurable { Converter: { AllowOverflow: true } or { AllowTruncation: true } } => null,
        DoubleSerializer { Representation: BsonType.Double } => new DoubleCodec(serializer),
        SingleSerializer { Representation: BsonType.Double } => new SingleCodec(serializer),
        DecimalSerializer { Representation: BsonType.Decimal128 } => new DecimalCodec(serializer),
        IRepresentationConfigurable { Representation: (BsonType.Int32 or BsonType.Int64) and var stored }
            when serializer is Int32Serializer or Int64Serializer or Int16Serializer or ByteSerializer or SByteSerializer
                or UInt16Serializer or UInt32Serializer or UInt64Serializer =>
            Codec.Create(typeof(IntegerCodec<>), [serializer.ValueType], serializer, stored),
        IRepresentationConfigurable { Representation: var stored } when IsEnumSerializer(serializer) =>
            Codec.Create(typeof(EnumCodec<,>), [serializer.ValueType, Enum.GetUnderlyingType(serializer.ValueType)], serializer, stored),
        _ => null,
    };

    /// <summary>The serializer to read with, as a fraction in another numeric type gains digits when the server computes.</summary>
    public static IBsonSerializer Rounding(IBsonSerializer serializer) =>
        serializer is SingleSerializer or DoubleSerializer or DecimalSerializer or HalfSerializer
        && serializer is IRepresentationConfigurable { Representation: BsonType.Double or BsonType.Decimal128 }
        && serializer is IRepresentationConverterConfigurable number
            ? number.WithConverter(new RepresentationConverter(number.Converter.AllowOverflow, allowTruncation: true))
            : serializer;

    private static bool IsEnumSerializer(IBsonSerializer serializer) =>
        serializer.GetType() is { IsGenericType: true } type && type.GetGenericTypeDefinition() == typeof(EnumSerializer<>);
}
