using System.Buffers.Binary;
using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Domain;

/// <summary>
/// Format 1, in Base64Url: the format's number, 1 for backward or 0, four bytes of the sort's hash, the keys as a BSON array,
/// and the first four bytes of the SHA-256 of all that.
/// </summary>
internal static class ScrollTokens
{
    public const int LongestToken = 8192;

    private const int Format = 1, HeaderBytes = 6, CheckBytes = 4, DeepestKey = 16;

    public static uint Hash(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt32LittleEndian(SHA256.HashData(bytes));

    /// <summary>Whether a value has one place in the order, and can be compared with others.</summary>
    public static bool CanBeKey(BsonType type) => type
        is not (BsonType.Array or BsonType.RegularExpression or BsonType.JavaScript or BsonType.JavaScriptWithScope or BsonType.Undefined);

    public static string Write(ScrollPosition position)
    {
        var keys = new BsonDocument(
            position.Keys.Select((key, index) => new BsonElement(index.ToString(CultureInfo.InvariantCulture), key)));
        byte[] bytes = [Format, position.IsBackward ? (byte)1 : (byte)0, 0, 0, 0, 0, .. keys.ToBson(), 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(2), position.SortHash);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(^CheckBytes), Hash(bytes.AsSpan(..^CheckBytes)));
        return Base64Url.EncodeToString(bytes) is { Length: <= LongestToken } token ? token : throw new InvalidOperationException(
            $"This row's sort keys make a token of more than {LongestToken} characters. Sort by a property with shorter values.");
    }

    /// <summary>Null for anything that <see cref="Write"/> would not have written.</summary>
    public static ScrollPosition? Read(string token)
    {
        if (token.Length > LongestToken || !Base64Url.IsValid(token) || Base64Url.DecodeFromChars(token) is not [Format, 0 or 1, ..] bytes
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
            return position?.Keys.All(key => CanBeKey(key.BsonType)) == true && Write(position) == token ? position : null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Anyone can make a token with a right checksum, and the driver has many ways to refuse what is in it.
            return null;
        }
    }

    // Checked without recursion, and without trusting a length, before the driver reads it with both.
    private static bool IsShallow(byte[] document)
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
}
