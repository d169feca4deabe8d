using System.Buffers.Binary;
using System.Buffers.Text;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using MongoDB.Bson;

namespace MongoRepositories;

/// <summary>A place in the history of one collection's changes. In JSON it is its token.</summary>
[JsonConverter(typeof(TokenConverter))]
public sealed class ChangePosition : IEquatable<ChangePosition>
{
    // docs/change-streams.md describes the token's bytes.
    private const int Format = 1, TypeBitsLengthAt = 9, HeaderBytes = 11, CheckBytes = 4;

    // The server's token starts with a byte for the type of a timestamp, and then that timestamp.
    private const int TimeEnd = 9;

    private readonly byte[] _data, _typeBits;

    private ChangePosition(ulong collectionHash, byte[] data, byte[] typeBits) =>
        (CollectionHash, _data, _typeBits) = (collectionHash, data, typeBits);

    internal ulong CollectionHash { get; }

    /// <summary>The text of the server's token.</summary>
    internal string Data => Convert.ToHexString(_data);

    internal BsonTimestamp Time => new(BinaryPrimitives.ReadInt64BigEndian(_data.AsSpan(1..TimeEnd)));

    internal BsonDocument ResumeToken => new() { { "_data", Data }, { "_typeBits", _typeBits, _typeBits.Length > 0 } };

    /// <summary>Reads what <see cref="ToToken"/> wrote.</summary>
    /// <exception cref="FormatException">The token is damaged.</exception>
    public static ChangePosition Parse(string token)
    {
        ArgumentNullException.ThrowIfNull(token);
        return TryParse(token, out var position) ? position : throw new FormatException(
            "The change token is damaged. Pass it on exactly as ToToken gave it, or load the current state and watch from a new position.");
    }

    /// <summary>Reads what <see cref="ToToken"/> wrote. False if the token is damaged.</summary>
    public static bool TryParse([NotNullWhen(true)] string? token, [NotNullWhen(true)] out ChangePosition? position)
    {
        position = null;
        var bytes = token is not null && Base64Url.IsValid(token) ? Base64Url.DecodeFromChars(token) : [];
        if (bytes.Length < HeaderBytes)
        {
            return false;
        }

        var dataAt = HeaderBytes + BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(TypeBitsLengthAt));
        if (bytes.Length < dataAt + TimeEnd + CheckBytes)
        {
            return false;
        }

        // Writing it again checks the format's number and the checksum.
        var hash = BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(1));
        var read = new ChangePosition(hash, bytes[dataAt..^CheckBytes], bytes[HeaderBytes..dataAt]);
        position = read.ToToken() == token ? read : null;
        return position is not null;
    }

    /// <summary>Text that is safe in a URL. It can hold the changed document's id, and is neither encrypted nor signed.</summary>
    public string ToToken()
    {
        byte[] bytes = [.. new byte[HeaderBytes], .. _typeBits, .. _data, .. new byte[CheckBytes]];
        bytes[0] = Format;
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(1), CollectionHash);
        BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(TypeBitsLengthAt), checked((ushort)_typeBits.Length));
        SHA256.HashData(bytes.AsSpan(..^CheckBytes)).AsSpan(..CheckBytes).CopyTo(bytes.AsSpan(^CheckBytes));
        return Base64Url.EncodeToString(bytes);
    }

    /// <inheritdoc/>
    public bool Equals(ChangePosition? other) => other is not null && CollectionHash == other.CollectionHash && CompareTo(other) == 0;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ChangePosition);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(CollectionHash, Data);

    internal static ulong HashOf(EntityStore store)
    {
        // An inspection has no database.
        var database = store.Call.Runner.Target.DryRun is null ? store.Place.Database : "";
        return BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes($"{database}.{store.CollectionName}")));
    }

    internal static ChangePosition Of(ulong collectionHash, BsonDocument resumeToken) => new(
        collectionHash, Convert.FromHexString(resumeToken["_data"].AsString), resumeToken.GetValue("_typeBits", null)?.AsByteArray ?? []);

    internal bool IsAfter(ChangePosition other) => CompareTo(other) > 0;

    private int CompareTo(ChangePosition other) => _data.AsSpan().SequenceCompareTo(other._data);

    internal sealed class TokenConverter : JsonConverter<ChangePosition>
    {
        public override ChangePosition Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            TryParse(reader.GetString(), out var position) ? position : throw new JsonException("The change token is damaged.");

        public override void Write(Utf8JsonWriter writer, ChangePosition value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToToken());
    }
}
