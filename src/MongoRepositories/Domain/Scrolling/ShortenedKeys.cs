using System.Security.Cryptography;
using System.Text;
using MongoDB.Bson;

namespace MongoRepositories.Domain;

/// <summary>
/// What stands in a token for a key that is too long or too deep for it: an array of the key's start and a hash of the whole key.
/// No real key is an array.
/// </summary>
internal static class ShortenedKeys
{
    /// <summary>The least start of a text, and size of binary data. With less, a forged token could have every row read.</summary>
    public const int LeastBytes = 24;

    // Keys of at most AlwaysWhole bytes, as most ids are, stay as they are. The others share the rest equally.
    private const int AlwaysWhole = 48, SharedBytes = 512, HashBytes = 16;

    public static List<BsonValue> Shorten(IReadOnlyList<BsonValue> keys)
    {
        var documents = keys.Select(AsDocument).ToList();
        var share = Math.Max(SharedBytes / Math.Max(documents.Count(bytes => bytes.Length > AlwaysWhole), 1), AlwaysWhole);
        return [.. keys.Zip(documents, (key, bytes) => key.IsBsonArray || Fits(bytes) ? key : StandIn(key, bytes))];

        BsonArray StandIn(BsonValue key, byte[] bytes) => [StartOf(key, share), HashOf(bytes)];

        bool Fits(byte[] bytes) => bytes.Length <= share && ScrollTokens.IsShallow(bytes);
    }

    public static bool IsWellFormed(BsonValue key) => key is BsonArray and [var start, BsonBinaryData { Bytes.Length: HashBytes }]
        && (start is BsonString text
            ? Encoding.UTF8.GetByteCount(text.Value) >= LeastBytes
            : start is BsonDocument { ElementCount: 0 } or BsonBinaryData { Bytes: [] });

    public static bool StandsFor(BsonArray shortened, BsonValue key) => shortened[1] == HashOf(AsDocument(key));

    private static byte[] AsDocument(BsonValue key) => new BsonDocument("0", key).ToBson();

    private static BsonBinaryData HashOf(byte[] document) => new(SHA256.HashData(document)[..HashBytes]);

    // Only text has a start that says where it is in the order. For the others, this is the first value of their type.
    private static BsonValue StartOf(BsonValue key, int share) => key switch
    {
        BsonDocument => new BsonDocument(),
        BsonBinaryData => new BsonBinaryData([]),
        _ => StartOf(key is BsonSymbol symbol ? symbol.Name : key.AsString, share - HashBytes),
    };

    private static string StartOf(string text, int bytes)
    {
        var length = 0;
        foreach (var character in text.EnumerateRunes())
        {
            bytes -= character.Utf8SequenceLength;
            if (bytes < 0)
            {
                break;
            }

            length += character.Utf16SequenceLength;
        }

        return text[..length];
    }
}
