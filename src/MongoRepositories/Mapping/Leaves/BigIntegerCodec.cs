using System.Globalization;
using System.Numerics;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>
/// Stores a BigInteger as a Decimal128, and also reads the text that Spring Data wrote. As there, an id of 24 hex digits is an ObjectId.
/// </summary>
internal sealed class BigIntegerCodec(MappingModel mapping, bool isId) : Codec<BigInteger>
{
    private static readonly BigInteger FirstInexact = BigInteger.Pow(10, 34);
    private static readonly BigInteger FirstObjectId = BigInteger.One << 92;
    private static readonly BigInteger AfterObjectIds = BigInteger.One << 96;

    private bool _hasWarned;

    public bool IsId => isId;

    public override KeyFormat<BigInteger> Keys =>
        new(Digits, name => BigInteger.Parse(name, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture));

    public override BigInteger Read(ref BsonInput input, BsonType type) => type switch
    {
        BsonType.ObjectId => FromObjectId(input.Take(12)),
        BsonType.String => FromText(input.ReadString()),

        // A larger one is the result of the server's arithmetic, which has rounded it.
        BsonType.Decimal128 =>
            BigInteger.TryParse(input.ReadDecimal128().ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var whole)
            && BigInteger.Abs(whole) < FirstInexact ? whole : throw ValueException.Inexact(type, typeof(BigInteger)),
        _ => Numbers.ReadInteger<long>(ref input, type, typeof(BigInteger)),
    };

    public override BsonType Write(ref BsonOutput output, BigInteger value)
    {
        if (isId && value >= FirstObjectId)
        {
            // The server sorts every number before every ObjectId, so a larger id would be out of order.
            return value < AfterObjectIds && value.TryWriteBytes(output.Reserve(12), out _, isUnsigned: true, isBigEndian: true)
                ? BsonType.ObjectId
                : throw new ValueException("a BigInteger id must be less than 2^96. Use a string id");
        }

        if (BigInteger.Abs(value) >= FirstInexact)
        {
            throw new ValueException("MongoDB's numbers hold at most 34 digits. Store a larger BigInteger as text, with a converter");
        }

        var wide = Decimal128.Parse(Digits(value));
        output.WriteInt64((long)wide.GetIEEELowBits());
        output.WriteInt64((long)wide.GetIEEEHighBits());
        return BsonType.Decimal128;
    }

    public override BsonValue? EarlierForm(BsonValue written) => written.IsNumeric ? new BsonString(written.ToString()) : null;

    public override Codec AsId() => new BigIntegerCodec(mapping, isId: true);

    public override object? NewId() => isId ? FromObjectId(ObjectId.GenerateNewId().ToByteArray()) : null;

    private static string Digits(BigInteger value) => value.ToString(CultureInfo.InvariantCulture);

    private static BigInteger FromObjectId(ReadOnlySpan<byte> bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private BigInteger FromText(string text)
    {
        if (!BigInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value))
        {
            throw ValueException.Inexact(BsonType.String, typeof(BigInteger));
        }

        if (!_hasWarned)
        {
            _hasWarned = true;
            mapping.Warnings.Warn(EarlierForms.Seen(typeof(BigInteger), "text"));
        }

        return value;
    }
}
