using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>The text that a pattern which ignores case asks a value to start with.</summary>
/// <param name="Start">The text.</param>
/// <param name="IsWhole">Whether the value must end there too.</param>
internal readonly partial record struct CaselessText(string Start, bool IsWhole)
{
    // Each spelling repeats the text, and an index gains nothing from more.
    private const int MostCharacters = 48;

    /// <summary>Null unless the pattern ignores case, and is nothing but a text at the start of a value.</summary>
    public static CaselessText? Of(BsonRegularExpression pattern)
    {
        if (!IgnoresCase(pattern.Options) || AnchoredText().Match(pattern.Pattern) is not { Success: true } match)
        {
            return null;
        }

        var start = Escaped().Replace(match.Groups["start"].Value, "$1");
        return new(start, IsWhole: match.Groups["rest"].Value == @"\z");
    }

    /// <summary>Whether a pattern with these options ignores case, and has no other that changes how its start is read.</summary>
    public static bool IgnoresCase(string options) => options is "i" or "is" or "si";

    /// <summary>The whole text in each mix of cases; null if it is only a start, or has more spellings than this.</summary>
    public List<string>? WholeSpellings(int most) => IsWhole && LengthWithin(most) == Start.Length ? Spell(Start) : null;

    /// <summary>The longest start that has at most this many spellings, in each of them; null if that is no text at all.</summary>
    public List<string>? StartSpellings(int most) => LengthWithin(most) is > 0 and var length ? Spell(Start[..length]) : null;

    private static List<string> Spell(string text)
    {
        List<string> spellings = [""];
        foreach (var character in text.EnumerateRunes())
        {
            var cases = LetterCases.Of(character)!;
            spellings = [.. spellings.SelectMany(_ => cases, string.Concat)];
        }

        return spellings;
    }

    private int LengthWithin(int mostSpellings)
    {
        var (length, spellings) = (0, 1);
        foreach (var character in Start.EnumerateRunes())
        {
            if (length >= MostCharacters || LetterCases.Of(character) is not { } cases || spellings * cases.Length > mostSpellings)
            {
                break;
            }

            spellings *= cases.Length;
            length += character.Utf16SequenceLength;
        }

        return length;
    }

    // The start ends at a control character, as that is escaped with a letter.
    [GeneratedRegex("""
        ^\^
        (?<start> (?> [^\\^$.|?*+()\[{] | \\[^A-Za-z0-9] | \(\?-i:\w(?:\|\w)*\) )* )
        (?<rest> (?: \\(?:[tnrf]|x00) (?> [^\\^$.|?*+()\[{] | \\[^A-Za-z0-9] )* )* (?: \\z | \$ )? )
        \z
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex AnchoredText();

    // An escaped character, or a letter with the cases that an ordinal comparison gives it.
    [GeneratedRegex(@"\\(?<1>.)|\(\?-i:(?<1>\w)(?:\|\w)*\)", RegexOptions.Singleline)]
    private static partial Regex Escaped();
}
