using System.Globalization;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

internal sealed class DateTimeCodec(IBsonSerializer original) : LeafCodec<DateTime>(original)
{
    private readonly bool _unspecifiedIsUtc = original is UtcDateTimeSerializer;

    public static DateTime ReadDate(ref BsonInput input, Type wanted)
    {
        var milliseconds = input.ReadInt64();
        return milliseconds >= BsonConstants.DateTimeMinValueMillisecondsSinceEpoch
            && milliseconds <= BsonConstants.DateTimeMaxValueMillisecondsSinceEpoch
            ? BsonUtils.ToDateTimeFromMillisecondsSinceEpoch(milliseconds)
            : throw ValueException.Inexact(BsonType.DateTime, wanted);
    }

    public override DateTime Read(ref BsonInput input, BsonType type) =>
        type == BsonType.DateTime ? ReadDate(ref input, typeof(DateTime)) : NullOrMismatch(type);

    public override BsonType Write(ref BsonOutput output, DateTime value) =>
        output.WriteDate(BsonUtils.ToMillisecondsSinceEpoch(_unspecifiedIsUtc ? UtcDateTimeSerializer.Specify(value) : value));
}

internal sealed class DateTimeOffsetCodec(IBsonSerializer original) : LeafCodec<DateTimeOffset>(original)
{
    private const string DriverFormat = "yyyy-MM-ddTHH:mm:ss.FFFFFFFK";

    public override DateTimeOffset Read(ref BsonInput input, BsonType type) => type switch
    {
        BsonType.DateTime => new DateTimeOffset(DateTimeCodec.ReadDate(ref input, typeof(DateTimeOffset))),
        BsonType.Document or BsonType.Array => ReadAsTheDriver(ref input, type),
        BsonType.String => DateTimeOffset.TryParseExact(
            input.ReadString(), DriverFormat, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var parsed)
            ? parsed
            : throw ValueException.Inexact(type, typeof(DateTimeOffset)),
        _ => NullOrMismatch(type),
    };

    public override BsonType Write(ref BsonOutput output, DateTimeOffset value) =>
        output.WriteDate(BsonUtils.ToMillisecondsSinceEpoch(value.UtcDateTime));
}

internal sealed class DateOnlyCodec(IBsonSerializer original) : LeafCodec<DateOnly>(original)
{
    public override KeyFormat<DateOnly> Keys =>
        new(key => key.ToString("O", CultureInfo.InvariantCulture), name => DateOnly.ParseExact(name, "O", CultureInfo.InvariantCulture));

    public override DateOnly Read(ref BsonInput input, BsonType type) =>
        type is BsonType.String or BsonType.Document ? ReadAsTheDriver(ref input, type)
        : type != BsonType.DateTime ? NullOrMismatch(type)
        : DateTimeCodec.ReadDate(ref input, typeof(DateOnly)) is { TimeOfDay.Ticks: 0 } midnight ? DateOnly.FromDateTime(midnight)
        : throw ValueException.Inexact(type, typeof(DateOnly));

    public override BsonType Write(ref BsonOutput output, DateOnly value) =>
        output.WriteDate(BsonUtils.ToMillisecondsSinceEpoch(value.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc)));
}
