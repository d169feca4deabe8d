using System.Text;
using MongoDB.Bson;
using MongoRepositories.Domain;

namespace MongoRepositories.Reading;

/// <summary>The filter for the rows that a sort puts after a given one.</summary>
internal static class Keyset
{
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

    /// <summary>The keys only ever stand after <c>$eq</c>, <c>$gt</c> or <c>$lt</c>, so none can act as an operator.</summary>
    public static BsonDocument After(BsonDocument sort, IReadOnlyList<BsonValue> keys) => BsonFilter.Or(
    [
        .. sort.SelectMany((key, index) => (key.Value.ToInt32() > 0 ? Greater(key.Name, keys[index]) : Less(key.Name, keys[index]))
            .Select(beyond => BsonFilter.And([.. sort.Names.Take(index).Zip(keys, Tied), beyond]))),
    ]);

    private static BsonDocument Tied(string field, BsonValue value) => Conditions.Test(field, "$eq", value);

    private static IEnumerable<BsonDocument> Greater(string field, BsonValue value) =>
    [
        .. value.BsonType is BsonType.Null or BsonType.MinKey or BsonType.MaxKey ? []
            : IsNaN(value) ? [Conditions.Test(field, "$gte", double.NegativeInfinity)]
            : (BsonDocument[])[Conditions.Test(field, "$gt", value)],
        .. OfTypes(field, Brackets[(BracketOf(value) + 1)..]),
    ];

    // NaN is sorted before every other number, but no comparison matches it.
    private static IEnumerable<BsonDocument> Less(string field, BsonValue value) =>
    [
        .. value.BsonType is BsonType.Null or BsonType.MinKey or BsonType.MaxKey || IsNaN(value) ? []
            : value.IsNumeric ? [Conditions.Test(field, "$lt", value), Conditions.Test(field, "$eq", double.NaN)]
            : (BsonDocument[])[Conditions.Test(field, "$lt", value)],
        .. OfTypes(field, Brackets[..BracketOf(value)]),
    ];

    // A missing field is sorted as null, but has no type.
    private static IEnumerable<BsonDocument> OfTypes(string field, BsonType[][] brackets)
    {
        var types = brackets.SelectMany(bracket => bracket).ToList();
        if (types.Remove(BsonType.Null))
        {
            yield return new(field, BsonNull.Value);
        }

        // An empty array has no item to match, and is sorted next to null. It must be reached to be refused, and not passed over.
        if (types.Contains(BsonType.MinKey) || types.Contains(BsonType.Double))
        {
            yield return Tied(field, new BsonArray());
        }

        if (types.Count > 0)
        {
            yield return Conditions.Test(field, "$type", new BsonArray(types.Select(type => type == BsonType.MinKey ? -1 : (int)type)));
        }
    }

    private static int BracketOf(BsonValue value) => Array.FindIndex(Brackets, bracket => bracket.Contains(value.BsonType));

    private static bool IsNaN(BsonValue value) =>
        value is BsonDouble { Value: double.NaN } || (value is BsonDecimal128 wide && Decimal128.IsNaN(wide.Value));
}
