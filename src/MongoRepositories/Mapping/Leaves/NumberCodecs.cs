using System.Globalization;
using System.Numerics;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

internal sealed class IntegerCodec<T>(IBsonSerializer original, BsonType stored) : LeafCodec<T>(original)
    where T : struct, IBinaryInteger<T>
{
    public override bool IsWholeNumber => typeof(T) == typeof(int) || typeof(T) == typeof(long);

    public override KeyFormat<T> Keys =>
        new(key => key.ToString(null, CultureInfo.InvariantCulture),
            name => T.Parse(name, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture));

    public override T Read(ref BsonInput input, BsonType type) =>
        type == BsonType.Int32 && typeof(T) == typeof(int)
            ? T.CreateTruncating(input.ReadInt32())
            : Numbers.ReadInteger<T>(ref input, type, typeof(T));

    public override BsonType Write(ref BsonOutput output, T value) => Numbers.WriteInteger(ref output, value, stored);
}

internal sealed class DoubleCodec(IBsonSerializer original) : LeafCodec<double>(original)
{
    public override KeyFormat<double> Keys =>
        new(key => key.ToString(CultureInfo.InvariantCulture), name => double.Parse(name, CultureInfo.InvariantCulture));

    public override double Read(ref BsonInput input, BsonType type) =>
        type == BsonType.Double ? input.ReadDouble() : Numbers.ReadDouble(ref input, type, typeof(double));

    public override BsonType Write(ref BsonOutput output, double value) => output.WriteDouble(value);
}

/// <summary>As the driver does, this stores the ends of float's range as the ends of double's.</summary>
internal sealed class SingleCodec(IBsonSerializer original) : LeafCodec<float>(original)
{
    public override float Read(ref BsonInput input, BsonType type)
    {
        var wide = type == BsonType.Double ? input.ReadDouble() : Numbers.ReadDouble(ref input, type, typeof(float));
        var narrow = (float)wide;

        // The server adds and multiplies in doubles, so its results are rounded to the nearest float.
        var isRounded = type == BsonType.Double && float.IsFinite(narrow);

        // Another program's decimal 0.1 is not 0.1f, but both are written 0.1.
        return isRounded || narrow == wide || double.IsNaN(wide) ? narrow
            : Math.Abs(wide) == double.MaxValue ? MathF.CopySign(float.MaxValue, narrow)
            : double.Parse(narrow.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == wide ? narrow
            : throw ValueException.Inexact(type, typeof(float));
    }

    public override BsonType Write(ref BsonOutput output, float value) =>
        output.WriteDouble(Math.Abs(value) == float.MaxValue ? Math.CopySign(double.MaxValue, value) : value);
}

internal sealed class DecimalCodec(IBsonSerializer original) : LeafCodec<decimal>(original)
{
    public override KeyFormat<decimal> Keys =>
        new(key => key.ToString(CultureInfo.InvariantCulture), name => decimal.Parse(name, CultureInfo.InvariantCulture));

    public override decimal Read(ref BsonInput input, BsonType type) => type switch
    {
        BsonType.Decimal128 => Numbers.TryRoundToDecimal(input.ReadDecimal128(), out var nearest)
            ? nearest
            : throw ValueException.Inexact(type, typeof(decimal)),
        BsonType.Double => Numbers.TryToDecimal(input.ReadDouble(), out var exact)
            ? exact
            : throw ValueException.Inexact(type, typeof(decimal)),
        _ => Numbers.ReadInteger<long>(ref input, type, typeof(decimal)),
    };

    public override BsonType Write(ref BsonOutput output, decimal value)
    {
        // The driver stores the ends of decimal's range as the ends of Decimal128's.
        var wide = value == decimal.MaxValue ? Decimal128.MaxValue
            : value == decimal.MinValue ? Decimal128.MinValue
            : new Decimal128(value);
        output.WriteInt64((long)wide.GetIEEELowBits());
        output.WriteInt64((long)wide.GetIEEEHighBits());
        return BsonType.Decimal128;
    }
}
