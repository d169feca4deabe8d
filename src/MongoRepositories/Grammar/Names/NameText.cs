namespace MongoRepositories.Grammar.Names;

/// <summary>Finds words in a name. A word ends wherever no lower-case letter follows, which also suits scripts without case.</summary>
internal static class NameText
{
    public static bool IsBoundary(this string name, int position) => position >= name.Length || !char.IsLower(name[position]);

    public static bool HasWord(this string name, int position, string word) =>
        position + word.Length <= name.Length
        && string.CompareOrdinal(name, position, word, 0, word.Length) == 0
        && name.IsBoundary(position + word.Length);

    /// <summary>The end of the word that starts here, with any digits that follow it.</summary>
    public static int EndOfWord(this string name, int position)
    {
        var end = Math.Min(position + 1, name.Length);
        while (end < name.Length && (char.IsLower(name[end]) || char.IsDigit(name[end])))
        {
            end++;
        }

        return end;
    }

    public static int SkipUnderscores(this string name, int position)
    {
        while (position < name.Length && name[position] == '_')
        {
            position++;
        }

        return position;
    }

    public static string Slice(this string name, NameSpan span) => name.Substring(span.Start, span.Length);

    public static NameSpan Between(int start, int end) => new(start, end - start);

    public static string Capitalized(this string word) => word.Length == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..];

    /// <summary>A path as C# writes it: <c>Address.City</c>.</summary>
    public static string Dotted(this IEnumerable<IPropertyView> path) => string.Join(".", path.Select(property => property.Name));
}
