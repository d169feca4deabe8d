using System.Numerics;
using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.UnitTests.Differential;

/// <summary>The documented rules of reading, applied to a <see cref="BsonDocument"/> without any code of the library.</summary>
internal static class PlainReader
{
    /// <summary>Of two elements with one name the last counts, as it does for the driver's class maps.</summary>
    public static Parcel Read(byte[] bytes)
    {
        using var reader = new BsonBinaryReader(new BoundedStream(bytes), new() { MaxDocumentSize = bytes.Length });
        return Read(BsonSerializer.Deserialize<BsonDocument>(reader, context => context.AllowDuplicateElementNames = true));
    }

    public static Parcel Read(BsonDocument document, string path = "")
    {
        var parcel = new Parcel { Rest = [] };
        foreach (var element in document)
        {
            var (value, at) = (element.Value, path + element.Name);
            _ = element.Name switch
            {
                "_id" => parcel.Id = As<BsonObjectId>(value, at).Value,
                "name" => parcel.Name = Text(value, at),
                "count" => parcel.Count = (int)Whole(value, int.MinValue, int.MaxValue, at),
                "total" => parcel.Total = IsNull(value) ? null : Whole(value, long.MinValue, long.MaxValue, at),
                "weight" => parcel.Weight = Real(value, at),
                "open" => parcel.Open = As<BsonBoolean>(value, at).Value,
                "sent" => parcel.Sent = IsNull(value) ? null : Date(value, at),
                "labels" => parcel.Labels =
                    IsNull(value) ? null : [.. As<BsonArray>(value, at).Select((item, index) => Text(item, $"{at}.{index}"))],
                "inner" => parcel.Inner = IsNull(value) ? null : Read(As<BsonDocument>(value, at), at + "."),
                _ => (object)parcel.Rest.SetElement(element),
            };
        }

        // Such as 'Name' or 'na_me' where there is no 'name'.
        string[] mapped = ["_id", "name", "count", "total", "weight", "open", "sent", "labels", "inner"];
        return mapped.Except(document.Names).Select(Loosely).Intersect(parcel.Rest.Names.Select(Loosely)).Any()
            ? throw new Refusal(path.TrimEnd('.'))
            : parcel;

        static string Loosely(string name) => name.Replace("_", "").ToUpperInvariant();
    }

    private static bool IsNull(BsonValue value) => value.IsBsonNull || value.IsBsonUndefined;

    private static T As<T>(BsonValue value, string path)
        where T : BsonValue => value as T ?? throw new Refusal(path);

    private static string Text(BsonValue value, string path) =>
        IsNull(value) ? null : value is BsonSymbol symbol ? symbol.Name : As<BsonString>(value, path).Value;

    private static DateTime Date(BsonValue value, string path) =>
        value is BsonDateTime { IsValidDateTime: true } date ? date.ToUniversalTime() : throw new Refusal(path);

    private static double Real(BsonValue value, string path) => value.IsDouble ? value.AsDouble
        : Whole(value, long.MinValue, long.MaxValue, path) is var whole && new BigInteger((double)whole) == whole ? whole
        : throw new Refusal(path);

    private static long Whole(BsonValue value, long least, long most, string path)
    {
        var whole = value switch
        {
            BsonInt32 or BsonInt64 => value.ToInt64(),
            BsonDouble real when double.IsInteger(real.Value) => new BigInteger(real.Value),
            _ => throw new Refusal(path),
        };
        return whole >= least && whole <= most ? (long)whole : throw new Refusal(path);
    }

    /// <summary>Its message is the path of the element that cannot be read.</summary>
    public sealed class Refusal(string path) : Exception(path);

    /// <summary>The driver would allocate a damaged length, up to 2 GB, before it found that the text is not there.</summary>
    private sealed class BoundedStream(byte[] bytes) : ByteBufferStream(new ByteArrayBuffer(bytes, isReadOnly: true))
    {
        public override string ReadString(UTF8Encoding encoding) =>
            BitConverter.ToInt32(bytes, (int)Position) > Length ? throw new EndOfStreamException() : base.ReadString(encoding);
    }
}
