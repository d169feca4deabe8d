using System.Text;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>Measures a value without writing it. It stops at the first limit, so a document that holds itself is safe to pass.</summary>
internal static class BsonSize
{
    public const long TooDeep = long.MaxValue;

    /// <summary>The bytes of the value, some number past <see cref="Limits.DocumentBytes"/>, or <see cref="TooDeep"/>.</summary>
    public static long Of(BsonValue value, int levels) => value.BsonType switch
    {
        BsonType.String => Text(value.AsString) + 4,
        BsonType.Int32 => 4,
        BsonType.Int64 or BsonType.Double or BsonType.DateTime or BsonType.Timestamp => 8,
        BsonType.ObjectId => 12,
        BsonType.Decimal128 => 16,
        BsonType.Boolean => 1,
        BsonType.Binary => value.AsBsonBinaryData.Bytes.Length + 5L,
        BsonType.RegularExpression => Text(value.AsBsonRegularExpression.Pattern) + Text(value.AsBsonRegularExpression.Options),
        BsonType.JavaScript => Text(value.AsBsonJavaScript.Code) + 4,
        BsonType.Document => value is RawBsonDocument raw ? raw.Slice.Length : OfElements(value.AsBsonDocument, levels),
        BsonType.Array => value is RawBsonArray raw ? raw.Slice.Length : OfItems(value.AsBsonArray, levels),
        _ => 0,
    };

    /// <summary>Whether documents and arrays nest more than so many levels in the value, itself included.</summary>
    public static bool IsDeeperThan(BsonValue value, int levels)
    {
        var (document, items) = (value as BsonDocument, value as BsonArray);
        if (levels == 0)
        {
            return document is not null || items is not null;
        }

        // Raw bytes cannot hold themselves, and are passed on without being walked.
        var count = value is RawBsonDocument or RawBsonArray ? 0 : document?.ElementCount ?? items?.Count;
        for (var index = 0; index < count; index++)
        {
            if (IsDeeperThan(value[index], levels - 1))
            {
                return true;
            }
        }

        return false;
    }

    private static long OfElements(BsonDocument document, int levels)
    {
        var size = levels == 0 ? TooDeep : 5;
        for (var index = 0; size <= Limits.DocumentBytes && index < document.ElementCount; index++)
        {
            var element = document.GetElement(index);
            size = Add(size + 1 + Text(element.Name), Of(element.Value, levels - 1));
        }

        return size;
    }

    private static long OfItems(BsonArray items, int levels)
    {
        var size = levels == 0 ? TooDeep : 5;
        for (int index = 0, digits = 1, longer = 10; size <= Limits.DocumentBytes && index < items.Count; index++)
        {
            // An item is named by its index, in decimal.
            (digits, longer) = index == longer ? (digits + 1, longer * 10) : (digits, longer);
            size = Add(size + digits + 2, Of(items[index], levels - 1));
        }

        return size;
    }

    private static long Add(long size, long more) => more == TooDeep ? TooDeep : size + more;

    private static long Text(string text) => Encoding.UTF8.GetByteCount(text) + 1L;
}
