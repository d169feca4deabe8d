using System.Buffers.Binary;
using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Domain;

/// <summary>
/// In Base64Url: the format's number, 1 for backward or 0, four bytes of the sort's hash, the keys as a BSON array,
/// and the first four bytes of the SHA-256 of all that. The format is 2 if there are <see cref="ShortenedKeys"/>, and else 1.
/// </summary>
internal static class ScrollTokens
{
    public const int LongestToken = 8192, LongestShortToken = 1024;

    private const int WholeFormat = 1, ShortenedFormat = 2, HeaderBytes = 6, CheckBytes = 4, DeepestKey = 16;

    public static uint Hash(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt32LittleEndian(SHA256.HashData(bytes));

    /// <summary>Whether a value has one place in the order, and can be compared with others.</summary>
    public static bool CanBeKey(BsonType type) => type
        is not (BsonType.Array or BsonType.RegularExpression or BsonType.JavaScript or BsonType.JavaScriptWithScope or BsonType.Undefined);

    /// <summary>Shortens the keys only if the token would be longer than <paramref name="longest"/>, or could not be read.</summary>
    public static string Write(ScrollPosition position, int longest)
    {
        var whole = Numbered(position.Keys);
        var fits = Base64Url.GetEncodedLength(HeaderBytes + whole.Length + CheckBytes) <= longest && IsShallow(whole);
        var keys = fits ? position.Keys : ShortenedKeys.Shorten(position.Keys);
        var format = (byte)(keys.Any(key => key.IsBsonArray) ? ShortenedFormat : WholeFormat);
        byte[] bytes = [format, position.IsBackward ? (byte)1 : (byte)0, 0, 0, 0, 0, .. fits ? whole : Numbered(keys), 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(2), position.SortHash);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(^CheckBytes), Hash(bytes.AsSpan(..^CheckBytes)));
        return Base64Url.EncodeToString(bytes);
    }

    /// <summary>Null for anything that <see cref="Write"/> would not have written.</summary>
    public static ScrollPosition? Read(string token)
    {
        if (token.Length > LongestToken || !Base64Url.IsValid(token)
            || Base64Url.DecodeFromChars(token) is not [WholeFormat or ShortenedFormat, 0 or 1, ..] bytes
            || bytes.Length <= HeaderBytes + CheckBytes
            || BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^CheckBytes)) != Hash(bytes.AsSpan(..^CheckBytes)))
        {
            return null;
        }

        try
        {
            var keys = bytes[HeaderBytes..^CheckBytes];
            var sortHash = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(2));
            var position = IsShallow(keys)
                ? new ScrollPosition(bytes[1] == 1, sortHash, [.. BsonSerializer.Deserialize<BsonDocument>(keys).Values])
                : null;
            var hasOnlyKeys = position?.Keys.All(key => CanBeKey(key.BsonType) || ShortenedKeys.IsWellFormed(key)) == true;
            return hasOnlyKeys && Write(position!, LongestToken) == token ? position : null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Anyone can make a token with a right checksum, and the driver has many ways to refuse what is in it.
            return null;
        }
    }

    // Checked without recursion, and without trusting a length, before the driver reads it with both.
    public static bool IsShallow(byte[] document)
    {
        using var reader = new BsonBinaryReader(new ByteBufferStream(new ByteArrayBuffer(document, isReadOnly: true)));
        reader.ReadStartDocument();
        Stack<Action> ends = new([reader.ReadEndDocument]);
        while (ends.Count is > 0 and <= DeepestKey && reader.ReadBsonType() is var type and not BsonType.JavaScriptWithScope)
        {
            if (type == BsonType.EndOfDocument)
            {
                ends.Pop()();
                continue;
            }

            // The reader has skipped the name already if this is an item of an array.
            if (reader.State == BsonReaderState.Name)
            {
                reader.SkipName();
            }

            (Action Step, Action? End) next = type switch
            {
                BsonType.Document => (reader.ReadStartDocument, reader.ReadEndDocument),
                BsonType.Array => (reader.ReadStartArray, reader.ReadEndArray),
                _ => (reader.SkipValue, null),
            };
            var before = reader.BaseStream.Position;
            next.Step();
            if (reader.BaseStream.Position < before || reader.BaseStream.Position > document.Length)
            {
                return false;
            }

            if (next.End is { } end)
            {
                ends.Push(end);
            }
        }

        return ends.Count == 0;
    }

    private static byte[] Numbered(IEnumerable<BsonValue> keys) =>
        new BsonDocument(keys.Select((key, index) => new BsonElement(index.ToString(CultureInfo.InvariantCulture), key))).ToBson();
}
