using MongoDB.Bson;

namespace MongoRepositories;

/// <summary>A full-text search. Immutable. Quotes and minus signs in its words are never taken as operators.</summary>
public sealed class TextCriteria : IEquatable<TextCriteria>
{
    private readonly BsonDocument _search;

    private TextCriteria(BsonDocument search) => _search = search;

    private string Terms => _search["$search"].AsString;

    /// <summary>Matches the documents that have any of the words. Each string may hold several.</summary>
    public static TextCriteria MatchingAny(params string[] words)
    {
        ArgumentNullException.ThrowIfNull(words);
        return new(new BsonDocument("$search", string.Join(' ', words.SelectMany(WordsOf))));
    }

    /// <summary>Also requires this phrase.</summary>
    public TextCriteria Phrase(string phrase)
    {
        ArgumentNullException.ThrowIfNull(phrase);
        return Plain(phrase).Trim() is [_, ..] text ? With("$search", $"{Terms} \"{text}\"".TrimStart()) : this;
    }

    /// <summary>Leaves out the documents that have this word.</summary>
    public TextCriteria NotMatching(string word) => With("$search", string.Join(" -", WordsOf(word).Prepend(Terms)).TrimStart());

    /// <summary>Stems the words by the rules of this language, rather than the index's.</summary>
    public TextCriteria WithLanguage(string language) =>
        With("$language", language ?? throw new ArgumentNullException(nameof(language)));

    /// <summary>Tells capitals from small letters.</summary>
    public TextCriteria CaseSensitive() => With("$caseSensitive", true);

    /// <summary>Tells accented letters from plain ones.</summary>
    public TextCriteria DiacriticSensitive() => With("$diacriticSensitive", true);

    /// <inheritdoc/>
    public bool Equals(TextCriteria? other) => other is not null && _search.Equals(other._search);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as TextCriteria);

    /// <inheritdoc/>
    public override int GetHashCode() => _search.GetHashCode();

    /// <summary>The search, as MongoDB spells it.</summary>
    public override string ToString() => Terms;

    internal BsonDocument ToFilter() => new("$text", _search);

    private static IEnumerable<string> WordsOf(string words)
    {
        ArgumentNullException.ThrowIfNull(words);
        return Plain(words).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word.TrimStart('-'))
            .Where(word => word.Length > 0);
    }

    private static string Plain(string text) => text.Replace('"', ' ').Replace('\\', ' ').Replace('\0', ' ');

    private TextCriteria With(string option, BsonValue value) => new(new BsonDocument(_search).Set(option, value));
}
