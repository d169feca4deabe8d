using System.Buffers;
using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>A string that is stored as an ObjectId: when it looks like one, or, without <paramref name="allowsText"/>, always.</summary>
internal sealed class HexIdCodec(bool allowsText) : Codec<string?>
{
    private static readonly SearchValues<char> LowerHex = SearchValues.Create("0123456789abcdef");

    public override ValueKind Kind => allowsText ? ValueKind.Text : ValueKind.Scalar;

    public override bool IsTextOrObjectId => allowsText;

    public override KeyFormat<string?> Keys => new(key => key!, name => name);

    // Upper-case digits would come back as lower-case ones, so such text stays text.
    public static bool IsHex(string text) => text.Length == 24 && !text.AsSpan().ContainsAnyExcept(LowerHex);

    public override string? Read(ref BsonInput input, BsonType type) => type switch
    {
        BsonType.ObjectId => Convert.ToHexStringLower(input.Take(12)),
        BsonType.String when allowsText => input.ReadString(),
        _ => NullOrMismatch(type),
    };

    public override BsonType Write(ref BsonOutput output, string? value)
    {
        if (value is null)
        {
            return BsonType.Null;
        }
        if (!IsObjectId(value))
        {
            return allowsText
                ? output.WriteString(value)
                : throw new ValueException("it is stored as an ObjectId, but is not 24 hex digits");
        }
        Convert.FromHexString(value, output.Reserve(12), out _, out _);
        return BsonType.ObjectId;
    }

    // Other text matches nothing, which is the answer to a search for it.
    public override BsonValue ToBsonValue(object? value) =>
        value is not string text ? BsonNull.Value : IsObjectId(text) ? ObjectId.Parse(text) : text;

    public override object NewId() => ObjectId.GenerateNewId().ToString();

    public override bool IsUnsetId(object? id) => id is null or "";

    private bool IsObjectId(string text) => allowsText ? IsHex(text) : ObjectId.TryParse(text, out _);
}
