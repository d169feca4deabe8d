using System.Globalization;
using System.Numerics;
using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Converts between BSON's numbers when nothing is lost. A double counts as the shortest decimal that gives it back.</summary>
internal static class Numbers
{
    public static bool IsNumeric(Type type) => !type.IsEnum && Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal;

    public static T ReadInteger<T>(ref BsonInput input, BsonType type, Type wanted)
        where T : IBinaryInteger<T>
    {
        Int128? whole = type switch
        {
            BsonType.Int32 => input.ReadInt32(),
            BsonType.Int64 => input.ReadInt64(),
            BsonType.Double => input.ReadDouble() is var real && double.IsInteger(real) ? Int128.CreateSaturating(real) : null,
            BsonType.Decimal128 => TryToDecimal(input.ReadDecimal128(), out var exact) && decimal.IsInteger(exact) ? (Int128)exact : null,
            _ => throw ValueException.Mismatch(type, wanted),
        };
        var narrowed = T.CreateSaturating(whole.GetValueOrDefault());
        return Int128.CreateTruncating(narrowed) == whole ? narrowed : throw ValueException.Inexact(type, wanted);
    }

    public static BsonType WriteInteger<T>(ref BsonOutput output, T value, BsonType stored)
        where T : IBinaryInteger<T>
    {
        var wide = long.CreateSaturating(value);
        return T.CreateTruncating(wide) != value || (stored == BsonType.Int32 && wide != (int)wide)
            ? throw new ValueException(
                $"its {typeof(T).Display()} value does not fit in {stored}. Store it as a wider type with a converter")
            : stored == BsonType.Int32 ? output.WriteInt32((int)wide) : output.WriteInt64(wide);
    }

    public static double ReadDouble(ref BsonInput input, BsonType type, Type wanted)
    {
        if (type == BsonType.Decimal128)
        {
            var wide = input.ReadDecimal128();
            var nearest = double.Parse(wide.ToString(), CultureInfo.InvariantCulture);
            return Decimal128.IsNaN(wide) || Decimal128.Parse(nearest.ToString(CultureInfo.InvariantCulture)) == wide
                ? nearest
                : throw ValueException.Inexact(type, wanted);
        }
        var whole = ReadInteger<long>(ref input, type, wanted);
        return (Int128)(double)whole == whole ? whole : throw ValueException.Inexact(type, wanted);
    }

    public static bool TryToDecimal(double real, out decimal exact) =>
        decimal.TryParse(real.ToString(CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture, out exact)
        && double.Parse(exact.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == real;

    /// <summary>The server computes with 34 digits, and a decimal has 28 or 29. False outside decimal's range.</summary>
    public static bool TryRoundToDecimal(Decimal128 wide, out decimal nearest) =>
        TryToDecimal(wide, out nearest) || decimal.TryParse(wide.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out nearest);

    public static bool TryToDecimal(Decimal128 wide, out decimal exact)
    {
        // The usual case: a coefficient of up to 96 bits and an exponent from -28 to 0, which is how decimal is laid out too.
        const int ExponentBias = 6176;
        ulong high = wide.GetIEEEHighBits(), low = wide.GetIEEELowBits();
        var scale = ExponentBias - (int)((high >> 49) & 0x3FFF);
        if (scale is >= 0 and <= 28 && (high & 0x0001_FFFF_0000_0000) == 0)
        {
            exact = new decimal((int)low, (int)(low >> 32), (int)high, isNegative: (long)high < 0, (byte)scale);
            return true;
        }
        if (wide == Decimal128.MaxValue || wide == Decimal128.MinValue)
        {
            exact = wide == Decimal128.MaxValue ? decimal.MaxValue : decimal.MinValue;
            return true;
        }
        return decimal.TryParse(wide.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out exact)
            && new Decimal128(exact) == wide;
    }
}
