using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Spells out NUL in the patterns that the driver has made, as for <c>Contains</c> in a lambda. They can stand anywhere in a filter or
/// a stage, expressions included.
/// </summary>
internal static class NulPatterns
{
    public static BsonDocument Spell(BsonDocument document) => InDocument(document, Limits.WriteDepth) ?? document;

    // Filters are shared between calls, so these give a copy, or null where there is nothing to change.
    private static BsonValue? InValue(BsonValue value, int levels) => value switch
    {
        BsonRegularExpression regex when regex.Pattern.Contains('\0') =>
            new BsonRegularExpression(Patterns.SpellNul(regex.Pattern), regex.Options),
        BsonDocument document => InDocument(document, levels),
        BsonArray items and not RawBsonArray when levels > 0 => InItems(items, levels),
        _ => null,
    };

    private static BsonDocument? InDocument(BsonDocument document, int levels)
    {
        if (levels == 0 || document is RawBsonDocument)
        {
            return null;
        }

        BsonDocument? copy = null;
        for (var index = 0; index < document.ElementCount; index++)
        {
            var spelt = document.GetElement(index) is { Name: "$regex", Value: BsonString text } && text.Value.Contains('\0')
                ? Patterns.SpellNul(text.Value)
                : InValue(document[index], levels - 1);
            if (spelt is not null)
            {
                copy ??= new BsonDocument { AllowDuplicateNames = true }.AddRange(document);
                copy[index] = spelt;
            }
        }

        return copy;
    }

    private static BsonArray? InItems(BsonArray items, int levels)
    {
        BsonArray? copy = null;
        for (var index = 0; index < items.Count; index++)
        {
            if (InValue(items[index], levels - 1) is { } spelt)
            {
                copy ??= [.. items];
                copy[index] = spelt;
            }
        }

        return copy;
    }
}
