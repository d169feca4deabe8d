using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Makes patterns in which a caller's text is only ever text.</summary>
internal static partial class Patterns
{
    private static readonly SearchValues<char> Special = SearchValues.Create(@"\^$.|?*+()[]{}");

    public static BsonRegularExpression For(string text, StringMatch match, bool ignoreCase, string parameter) => Create(
        match is StringMatch.Exact or StringMatch.Starting or StringMatch.Ending or StringMatch.Containing
            ? Anchored(Escape(text), match)
            : text,
        ignoreCase ? "i" : "",
        parameter);

    /// <summary>The end is <c>\z</c>, as <c>$</c> also matches before a last newline.</summary>
    public static string Anchored(string escaped, StringMatch match) => match switch
    {
        StringMatch.Exact => $@"^{escaped}\z",
        StringMatch.Starting => $"^{escaped}",
        StringMatch.Ending => $@"{escaped}\z",
        _ => escaped,
    };

    /// <summary>A pattern object, with its own flags.</summary>
    public static BsonRegularExpression Given(object pattern, bool ignoreCase, string parameter)
    {
        var given = pattern as BsonRegularExpression ?? new BsonRegularExpression((Regex)pattern);
        return Create(given.Pattern, ignoreCase && !given.Options.Contains('i') ? "i" + given.Options : given.Options, parameter);
    }

    public static BsonRegularExpression Create(string pattern, string options, string parameter)
    {
        pattern = SpellNul(pattern);
        return Encoding.UTF8.GetByteCount(pattern) <= Limits.PatternBytes
            ? new(pattern, options)
            : throw new ArgumentException(
                $"The text makes a pattern of more than {Limits.PatternBytes} bytes. Search for less.", parameter);
    }

    /// <summary>The same pattern without the character NUL, which would end it in BSON.</summary>
    public static string SpellNul(string pattern) => !pattern.Contains('\0')
        ? pattern
        : EscapeOrNul().Replace(pattern, found => found.Value.EndsWith('\0') ? @"\x00" : found.Value);

    /// <summary>Escapes character by character, which keeps a prefix usable by an index.</summary>
    public static string Escape(string text)
    {
        var escapes = text.AsSpan().CountAny(Special);
        return escapes == 0 ? text : string.Create(text.Length + escapes, text, static (escaped, text) =>
        {
            var length = 0;
            foreach (var character in text)
            {
                if (Special.Contains(character))
                {
                    escaped[length++] = '\\';
                }

                escaped[length++] = character;
            }
        });
    }

    [GeneratedRegex(@"\\.|\x00", RegexOptions.Singleline)]
    private static partial Regex EscapeOrNul();
}
