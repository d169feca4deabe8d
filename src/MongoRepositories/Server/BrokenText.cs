using MongoDB.Bson;

namespace MongoRepositories.Server;

/// <summary>Finds text with half of a surrogate pair, which has no form in UTF-8 and so none in BSON.</summary>
internal static class BrokenText
{
    public const string Cause = "a text in it holds half of a surrogate pair, which UTF-8 cannot store. "
        + "Check for text that was cut in the middle of a character";

    public static ArgumentException InCommand(string? collection, Exception? cause = null) =>
        new($"The command for collection '{collection}' was not sent: {Cause}.", cause);

    /// <summary>The nesting of the value must have been checked.</summary>
    public static bool IsIn(BsonValue? value) => value switch
    {
        BsonString text => IsBroken(text.Value),
        BsonRegularExpression regex => IsBroken(regex.Pattern),
        BsonDocument document and not RawBsonDocument => IsInElements(document),
        BsonArray items and not RawBsonArray => IsInItems(items),
        _ => false,
    };

    private static bool IsInElements(BsonDocument document)
    {
        for (var index = 0; index < document.ElementCount; index++)
        {
            var element = document.GetElement(index);
            if (IsBroken(element.Name) || IsIn(element.Value))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsInItems(BsonArray items)
    {
        for (var index = 0; index < items.Count; index++)
        {
            if (IsIn(items[index]))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsBroken(ReadOnlySpan<char> text)
    {
        while (text.IndexOfAnyInRange('\uD800', '\uDFFF') is >= 0 and var first)
        {
            if (first + 1 == text.Length || !char.IsSurrogatePair(text[first], text[first + 1]))
            {
                return true;
            }

            text = text[(first + 2)..];
        }

        return false;
    }
}
