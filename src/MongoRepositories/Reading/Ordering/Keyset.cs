using System.Text;
using MongoDB.Bson;
using MongoRepositories.Domain;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>
/// The rows that a sort puts before or after given keys, as ranges that an index can seek. The keys only ever stand after a comparison,
/// so none can act as an operator.
/// </summary>
internal static class Keyset
{
    // Places in Brackets. An empty array has none.
    private const int EmptyArrays = -1;
    private const int Nulls = 1;
    private const int Numbers = 2;

    // A comparison matches only values of its own bracket, whereas a sort orders the brackets too. This is their order.
    // Arrays are matched by their items. Asking for their type would make MongoDB read the whole index for every window.
    private static readonly BsonType[][] Brackets =
    [
        [BsonType.MinKey], [BsonType.Null], [BsonType.Double, BsonType.Int32, BsonType.Int64, BsonType.Decimal128],
        [BsonType.String, BsonType.Symbol], [BsonType.Document], [BsonType.Binary], [BsonType.ObjectId], [BsonType.Boolean],
        [BsonType.DateTime], [BsonType.Timestamp], [BsonType.RegularExpression], [BsonType.JavaScript, BsonType.JavaScriptWithScope],
        [BsonType.MaxKey],
    ];

    public static uint HashOf(BsonDocument sort) => ScrollTokens.Hash(
        Encoding.UTF8.GetBytes(string.Concat(sort.Select(key => $"{key.Name}\0{(key.Value.ToInt32() > 0 ? '+' : '-')}"))));

    public static BsonDocument Reversed(BsonDocument sort) => new(sort.Select(key => new BsonElement(key.Name, -key.Value.ToInt32())));

    /// <summary>What a document is sorted by: null for a missing field, and the array if the path leads through one.</summary>
    public static BsonValue ValueAt(BsonDocument document, string path)
    {
        BsonValue value = document;
        foreach (var step in path.Split('.').TakeWhile(_ => !value.IsBsonArray))
        {
            value = (value as BsonDocument)?.GetValue(step, null) ?? BsonNull.Value;
        }

        return value;
    }

    public static List<KeyRange> After(BsonDocument sort, IReadOnlyList<BsonValue> keys) =>
    [
        .. sort.SelectMany((key, index) => (key.Value.ToInt32() > 0 ? Greater(key.Name, keys[index]) : Less(key.Name, keys[index]))
            .Select(beyond => new KeyRange([.. sort.Names.Take(index).Zip(keys, Tied), beyond]))),
    ];

    /// <summary>The rows after the keys, and those that tie with them.</summary>
    public static List<KeyRange> From(BsonDocument sort, IReadOnlyList<BsonValue> keys) =>
        [.. After(sort, keys), new([.. sort.Names.Zip(keys, Tied)])];

    /// <summary>The rows before the keys, and those that tie with them. It is for rows whose keys are no arrays.</summary>
    public static List<KeyRange> UpTo(BsonDocument sort, IReadOnlyList<BsonValue> keys) =>
        From(Reversed(sort), keys).FindAll(range => range.Tests[^1].FirstBracket != EmptyArrays);

    private static KeyTest Tied(string field, BsonValue value) => Compared(field, "$eq", value);

    private static KeyTest Compared(string field, string comparison, BsonValue value) =>
        new(field, new BsonDocument(comparison, value), BracketOf(value), BracketOf(value));

    private static IEnumerable<KeyTest> Greater(string field, BsonValue value)
    {
        if (!IsAloneInBracket(value))
        {
            yield return IsNaN(value) ? Compared(field, "$gte", double.NegativeInfinity) : Compared(field, "$gt", value);
        }

        foreach (var test in InBrackets(field, BracketOf(value) + 1, Brackets.Length - 1))
        {
            yield return test;
        }
    }

    private static List<KeyTest> Less(string field, BsonValue value)
    {
        var bracket = BracketOf(value);
        if (IsAloneInBracket(value) || IsNaN(value))
        {
            return [.. InBrackets(field, 0, bracket - 1)];
        }

        // For an id that equals null or NaN, the server would choose the index of the id, and then have to sort all the other ranges.
        // An id is never missing and never an array, so one test can say it all.
        if (field == ElementNames.Id)
        {
            var below = new BsonDocument { { "$type", TypeCodes(0, bracket) }, { "$not", new BsonDocument("$gte", value) } };
            return [new(field, below, 0, bracket)];
        }

        // NaN is sorted before every other number, but no comparison matches it.
        KeyTest[] notANumber = value.IsNumeric ? [Tied(field, double.NaN)] : [];
        return [Compared(field, "$lt", value), .. notANumber, .. InBrackets(field, 0, bracket - 1)];
    }

    private static IEnumerable<KeyTest> InBrackets(string field, int first, int last)
    {
        var types = TypeCodes(first, last);

        // A missing field is sorted as null, but has no type.
        if (types.Remove((int)BsonType.Null))
        {
            yield return new(field, BsonNull.Value, Nulls, Nulls);
        }

        // An empty array has no item to match, and is sorted next to null. It must be reached to be refused, and not passed over.
        if (first <= last && first <= Numbers)
        {
            yield return new(field, new BsonDocument("$eq", new BsonArray()), EmptyArrays, EmptyArrays);
        }

        if (types.Count > 0)
        {
            yield return new(field, new BsonDocument("$type", types), first, last);
        }
    }

    private static BsonArray TypeCodes(int first, int last) =>
        new(Brackets[first..(last + 1)].SelectMany(bracket => bracket).Select(type => type == BsonType.MinKey ? -1 : (int)type));

    private static int BracketOf(BsonValue value) => Array.FindIndex(Brackets, bracket => bracket.Contains(value.BsonType));

    private static bool IsAloneInBracket(BsonValue value) => value.BsonType is BsonType.Null or BsonType.MinKey or BsonType.MaxKey;

    private static bool IsNaN(BsonValue value) =>
        value is BsonDouble { Value: double.NaN } || (value is BsonDecimal128 wide && Decimal128.IsNaN(wide.Value));
}
