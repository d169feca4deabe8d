using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

internal sealed class EnumCodec<T, TNumber>(IBsonSerializer original, BsonType stored) : LeafCodec<T>(original)
    where T : struct, Enum
    where TNumber : struct, IBinaryInteger<TNumber>
{
    private const int MostNamesScanned = 16;

    private readonly (byte[] Name, T Value)[] _firstNames =
        [.. Enum.GetNames<T>().Take(MostNamesScanned).Select(name => (Encoding.UTF8.GetBytes(name), Enum.Parse<T>(name)))];

    private readonly bool _isFlags = typeof(T).IsDefined(typeof(FlagsAttribute), inherit: false);

    public override ValueKind Kind => stored == BsonType.String ? ValueKind.Text : ValueKind.Scalar;

    public override KeyFormat<T> Keys => new(NameOf, Parse);

    // An enum's first member is as good an id as any other.
    public override bool IsUnsetId(object? id) => id is null;

    public override T Read(ref BsonInput input, BsonType type)
    {
        if (type != BsonType.String)
        {
            return Unsafe.BitCast<TNumber, T>(ReadNumber(ref input, type));
        }
        var text = input.ReadUtf8();
        foreach (var (name, value) in _firstNames)
        {
            if (text.SequenceEqual(name))
            {
                return value;
            }
        }
        return Parse(BsonInput.Decode(text));
    }

    public override BsonType Write(ref BsonOutput output, T value)
    {
        if (stored == BsonType.String)
        {
            return output.WriteString(NameOf(value));
        }
        // Like the driver, this keeps the bits of an unsigned value that is too large for the signed type of its size.
        var number = Unsafe.BitCast<T, TNumber>(value);
        var width = stored == BsonType.Int64 || (stored != BsonType.Int32 && Unsafe.SizeOf<T>() == 8) ? BsonType.Int64 : BsonType.Int32;
        return width == BsonType.Int64 ? output.WriteInt64(long.CreateTruncating(number))
            : typeof(TNumber) == typeof(uint) ? output.WriteInt32(int.CreateTruncating(number))
            : Numbers.WriteInteger(ref output, number, width);
    }

    // A value without a name is written as digits, and some cultures have a minus sign of their own.
    private static string NameOf(T value) => Enum.GetName(value) ?? (value.ToString() is var text && char.IsAsciiDigit(text[^1])
        && !text.Contains(',') ? Unsafe.BitCast<T, TNumber>(value).ToString(null, CultureInfo.InvariantCulture) : text);

    private static TNumber ReadNumber(ref BsonInput input, BsonType type) =>
        type == BsonType.Int32 && typeof(TNumber) == typeof(uint) ? TNumber.CreateTruncating(input.ReadInt32())
        : type == BsonType.Int64 && typeof(TNumber) == typeof(ulong) ? TNumber.CreateTruncating(input.ReadInt64())
        : Numbers.ReadInteger<TNumber>(ref input, type, typeof(T));

    private T Parse(string text) =>
        (_isFlags || !text.Contains(',')) && (Enum.TryParse(text, out T value) || Enum.TryParse(text, ignoreCase: true, out value))
            ? value
            : throw new ValueException(
                $"it holds a String that names no member of {typeof(T).Display()}. Add the member, or map the text with a converter");
}
