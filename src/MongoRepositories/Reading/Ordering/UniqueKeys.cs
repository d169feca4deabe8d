using System.Globalization;
using System.Text;
using MongoDB.Bson;

namespace MongoRepositories.Reading;

/// <summary>Reads a page by keys that are declared unique, and so need no id to break ties.</summary>
internal static class UniqueKeys
{
    private const CompareOptions Loosely = CompareOptions.IgnoreCase | CompareOptions.IgnoreNonSpace | CompareOptions.IgnoreSymbols
        | CompareOptions.IgnoreWidth | CompareOptions.IgnoreKanaType;

    // Without its culture data, .NET ignores nothing but case.
    private static readonly bool HasCultureData = CultureInfo.InvariantCulture.CompareInfo.Compare("é", "e", Loosely) == 0;

    /// <summary>
    /// The page; null if it may have ties all the same, as the server may lack the index. A row more is read at each end to see that.
    /// </summary>
    public static async ValueTask<List<BsonDocument>?> TryReadAsync(
        EntityStore store, Query query, BsonDocument keys, IReadOnlyList<BsonValue> position)
    {
        if (query.Options.Collation is not null || !Fetches(query.Projection, keys))
        {
            return null;
        }

        var hasRowBefore = query.Skip > 0 || position.Count > 0;
        var documents = await store.ReadAsync(query with
        {
            Ranges = position.Count == 0 ? null : KeyRange.Filters(Keyset.From(keys, position)),
            Sort = keys,
            Skip = Math.Max(query.Skip - 1, 0),
            Limit = query.Limit + (hasRowBefore ? 2 : 1),
        }).ConfigureAwait(false);

        // The row of a position may be gone, so its keys stand in for it.
        var values = documents.ConvertAll(document => ValuesOf(document, keys));
        var startsAtPosition = position.Count > 0 && documents is [var first, ..] && ValuesOf(first, query.Sort!).SequenceEqual(position);
        if (position.Count > 0 && !startsAtPosition)
        {
            values.Insert(0, [.. position]);
        }

        var areUntied = values.Zip(values.Skip(1), (row, next) => row.Zip(next, SurelyDiffer).Contains(true)).All(differ => differ);
        var page = documents.Skip(query.Skip > 0 || startsAtPosition ? 1 : 0).Take((int)query.Limit!.Value);
        return areUntied ? [.. page] : null;
    }

    private static BsonValue[] ValuesOf(BsonDocument document, BsonDocument keys) =>
        [.. keys.Names.Select(path => Keyset.ValueAt(document, path))];

    private static bool Fetches(BsonDocument? projection, BsonDocument keys) => projection is null
        || (projection.Values.All(field => field.IsNumeric || field.IsBoolean)
            && FieldSets.Including(projection, keys.Names) == projection);

    private static bool SurelyDiffer(BsonValue one, BsonValue other) => (one, other) switch
    {
        (BsonString left, BsonString right) => TextDiffers(left.Value, right.Value),
        (BsonInt64 left, BsonInt64 right) => left.Value != right.Value,
        ({ IsNumeric: true }, { IsNumeric: true }) => !one.ToDouble().Equals(other.ToDouble()),
        (BsonObjectId, BsonObjectId) or (BsonDateTime, BsonDateTime) or (BsonBinaryData, BsonBinaryData) or (BsonBoolean, BsonBoolean) =>
            one != other,
        (BsonNull, not (BsonNull or BsonArray or BsonUndefined)) or (not (BsonNull or BsonArray or BsonUndefined), BsonNull) => true,
        _ => false,
    };

    // The collection may have a default collation, which takes different spellings as equal.
    private static bool TextDiffers(string one, string other)
    {
        if (!HasCultureData)
        {
            return Ascii.IsValid(one) && Ascii.IsValid(other) && !Letters(one).SequenceEqual(Letters(other));
        }

        var comparer = CultureInfo.InvariantCulture.CompareInfo;
        return comparer.Compare(one, other, Loosely) != 0 && comparer.Compare(one, other, Loosely | CompareOptions.NumericOrdering) != 0;
    }

    private static IEnumerable<char> Letters(string ascii) =>
        ascii.Where(letter => char.IsAsciiLetterOrDigit(letter) && letter != '0').Select(char.ToUpperInvariant);
}
