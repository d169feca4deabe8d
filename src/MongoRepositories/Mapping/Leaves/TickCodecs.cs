using System.Globalization;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

internal sealed class TimeSpanCodec(IBsonSerializer original) : LeafCodec<TimeSpan>(original)
{
    // Text is the driver's form. Only its very format is read, as a looser parse takes "90" for ninety days.
    public override TimeSpan Read(ref BsonInput input, BsonType type) =>
        type != BsonType.String ? new TimeSpan(Numbers.ReadInteger<long>(ref input, type, typeof(TimeSpan)))
        : input.ReadString() is var text && text.AsSpan().Count(':') == 2
            && TimeSpan.TryParseExact(text, "c", CultureInfo.InvariantCulture, out var span) ? span
        : throw ValueException.Inexact(type, typeof(TimeSpan));

    public override BsonType Write(ref BsonOutput output, TimeSpan value) => output.WriteInt64(value.Ticks);
}

internal sealed class TimeOnlyCodec(IBsonSerializer original) : LeafCodec<TimeOnly>(original)
{
    public override TimeOnly Read(ref BsonInput input, BsonType type) =>
        type is BsonType.String or BsonType.Document ? ReadAsTheDriver(ref input, type)
        : Numbers.ReadInteger<long>(ref input, type, typeof(TimeOnly)) is >= 0 and < TimeSpan.TicksPerDay and var ticks ? new(ticks)
        : throw ValueException.Inexact(type, typeof(TimeOnly));

    public override BsonType Write(ref BsonOutput output, TimeOnly value) => output.WriteInt64(value.Ticks);
}
