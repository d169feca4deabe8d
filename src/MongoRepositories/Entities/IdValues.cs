using MongoDB.Bson;

namespace MongoRepositories.Entities;

/// <summary>Compares stored ids as the server does.</summary>
internal static class IdValues
{
    // Up to here, every numeric type holds every whole number exactly.
    private const double LargestExactWhole = 1L << 53;

    /// <summary>The id with each whole number in one type, as the server does not tell 5 from 5.0.</summary>
    public static BsonValue Comparable(BsonValue id) => id switch
    {
        BsonInt32 number => new BsonInt64(number.Value),
        BsonDouble { Value: var real } when IsWhole(real) => new BsonInt64((long)real),
        BsonDecimal128 { Value: var wide } when Mapping.Numbers.TryToDecimal(wide, out var exact)
            && decimal.IsInteger(exact) && IsWhole((double)exact) => new BsonInt64((long)exact),
        BsonDocument key => new BsonDocument(key.Select(part => new BsonElement(part.Name, Comparable(part.Value)))),
        BsonArray items => new BsonArray(items.Select(Comparable)),
        _ => id,
    };

    private static bool IsWhole(double real) => double.IsInteger(real) && Math.Abs(real) < LargestExactWhole;
}
