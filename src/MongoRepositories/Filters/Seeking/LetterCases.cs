using System.Globalization;
using System.Text;

namespace MongoRepositories.Filters;

/// <summary>The characters that the server's patterns take for the same when they ignore case.</summary>
internal static class LetterCases
{
    // Where an upper and a lower case are not the whole story, such as the Kelvin sign for k. The two Turkish letters stand alone.
    private static readonly string[] Irregular =
    [
        "kK\u212A", "sS\u017F", "åÅ\u212B", "ß\u1E9E", "\u1E61\u1E60\u1E9B", "\u0130", "\u0131",
        "\u01C4\u01C5\u01C6", "\u01C7\u01C8\u01C9", "\u01CA\u01CB\u01CC", "\u01F1\u01F2\u01F3",
        "βΒ\u03D0", "εΕ\u03F5", "θΘ\u03D1\u03F4", "ιΙ\u0345\u1FBE", "κΚ\u03F0", "μΜ\u00B5", "πΠ\u03D6", "ρΡ\u03F1", "σΣς", "φΦ\u03D5",
        "ωΩ\u2126", "вВ\u1C80", "дД\u1C81", "оО\u1C82", "сС\u1C83", "тТ\u1C84\u1C85", "ъЪ\u1C86", "ѣѢ\u1C87", "\uA64B\uA64A\u1C88",
    ];

    private static readonly Dictionary<int, string[]> IrregularByLetter = Irregular
        .SelectMany(group => group, (group, letter) => (Letter: (int)letter, Cases: group.Select(char.ToString).ToArray()))
        .ToDictionary(entry => entry.Letter, entry => entry.Cases);

    /// <summary>The character in each of its cases; null if a server with a later version of Unicode may know more.</summary>
    public static string[]? Of(Rune character)
    {
        if (IrregularByLetter.TryGetValue(character.Value, out var cases))
        {
            return cases;
        }

        var (lower, upper) = (Rune.ToLowerInvariant(character), Rune.ToUpperInvariant(character));
        if (lower != upper)
        {
            return [lower.ToString(), upper.ToString()];
        }

        var mayGainCase = Rune.GetUnicodeCategory(character) is UnicodeCategory.LowercaseLetter or UnicodeCategory.UppercaseLetter
            or UnicodeCategory.TitlecaseLetter or UnicodeCategory.OtherNotAssigned;
        return mayGainCase ? null : [character.ToString()];
    }
}
