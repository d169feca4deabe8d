using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>
/// The rows after keys that are too large to repeat in each range of a <see cref="Keyset"/>, as the command would outgrow MongoDB's limit.
/// An expression needs each key once, but cannot seek in an index.
/// </summary>
internal static class HugeKeys
{
    private const int MostRepeatedBytes = 64 << 10;

    public static bool AreIn(IReadOnlyList<BsonValue> keys) => keys.Any(key => BsonSize.Of(key, Limits.ReadDepth) > MostRepeatedBytes);

    public static BsonDocument After(BsonDocument order, IReadOnlyList<BsonValue> keys)
    {
        // Each is 1 if the row is beyond the key, 0 if it ties, and -1 if it comes before. Arrays compare by their first difference.
        var comparisons = order.Zip(keys, (field, key) =>
        {
            BsonValue stored = Call("$ifNull", "$" + field.Name, BsonNull.Value), given = Pipelines.Literal(key);
            return field.Value.ToInt32() > 0 ? Call("$cmp", stored, given) : Call("$cmp", given, stored);
        });
        return new("$expr", Call("$gt", new BsonArray(comparisons), new BsonArray(keys.Select(_ => 0))));
    }

    private static BsonDocument Call(string name, BsonValue first, BsonValue second) => new(name, new BsonArray { first, second });
}
