using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Server;

/// <summary>A unique index, with the stored paths of its keys.</summary>
internal sealed record UniqueIndex(string Name, IReadOnlyList<string> Keys)
{
    public static UniqueIndex OfId { get; } = new("_id_", [ElementNames.Id]);

    public static UniqueIndex Of(BsonDocument specification) =>
        new(specification["name"].AsString, [.. specification["key"].AsBsonDocument.Names]);
}

/// <summary>
/// The server's message about a duplicate key, which is all that the driver passes on for an item of a write:
/// <c>E11000 duplicate key error collection: db.people index: email_1 collation: { ... } dup key: { email: "..." }</c>.
/// It escapes nothing, so a name or a value can look like any other part. Only what comes before the first value is trusted.
/// </summary>
/// <param name="Database">The database that it names.</param>
/// <param name="Collection">The collection that it names.</param>
/// <param name="Rest">The text from the index's name on.</param>
internal sealed record DuplicateKeyReport(string Database, string Collection, string Rest)
{
    private const string Opening = "E11000 duplicate key error collection: ", BeforeName = " index: ";
    private const string BeforeCollation = " collation: { locale: ", BeforeKeys = " dup key: { ";

    /// <summary>The index's name, unless that has the words which end it.</summary>
    public string LikelyName => NameBefore(Find(Rest, BeforeKeys));

    /// <summary>The index, if the text can be read in only one way.</summary>
    public UniqueIndex? OnlyReading =>
        Rest.Split(BeforeKeys) is [_, var keys] && !keys.Contains(", ") && Find(keys, ": ") is > 0 and var end
            ? new(LikelyName, [keys[..end]])
            : null;

    /// <summary>Null for a message in other words.</summary>
    /// <param name="message">The server's.</param>
    /// <param name="expected">The collection of the command, whose name can have any words too.</param>
    public static DuplicateKeyReport? Read(string message, string? expected)
    {
        if (message.Split(Opening, 2) is not [_, var place] || place.Split('.', 2) is not [var database, var text])
        {
            return null;
        }

        var keysAt = Find(text, BeforeKeys);
        if (keysAt < 0)
        {
            return null;
        }

        var nameAt = expected is not null && Starts(text, expected + BeforeName) ? expected.Length : Find(text[..keysAt], BeforeName);

        // A clustered collection names no index.
        return nameAt < 0
            ? new(database, text[..keysAt], UniqueIndex.OfId.Name + text[keysAt..])
            : new(database, text[..nameAt], text[(nameAt + BeforeName.Length)..]);
    }

    /// <summary>The index that has these keys, which the reply to a command gives.</summary>
    public UniqueIndex With(BsonDocument keys)
    {
        var end = Find(Rest, $"{BeforeKeys}{keys.Names.First()}: ");
        return new(end < 0 ? LikelyName : NameBefore(end), [.. keys.Names]);
    }

    /// <summary>The one of these that it is about; null if none fits.</summary>
    public UniqueIndex? Among(IEnumerable<UniqueIndex> indexes) => indexes.Where(Fits).MaxBy(index => index.Name.Length);

    private static int Find(string text, string words) => text.IndexOf(words, StringComparison.Ordinal);

    private static bool Starts(string text, string words) => text.StartsWith(words, StringComparison.Ordinal);

    private bool Fits(UniqueIndex index)
    {
        if (!Starts(Rest, index.Name))
        {
            return false;
        }

        var after = Rest[index.Name.Length..];
        var keys = Starts(after, BeforeCollation) ? after[Math.Max(Find(after, BeforeKeys), 0)..] : after;
        return Starts(keys, $"{BeforeKeys}{index.Keys[0]}: ") && index.Keys.Skip(1).All(key => keys.Contains($", {key}: "));
    }

    private string NameBefore(int keysAt)
    {
        var text = keysAt < 0 ? Rest : Rest[..keysAt];
        var collationAt = text.EndsWith('}') ? text.LastIndexOf(BeforeCollation, StringComparison.Ordinal) : -1;
        return collationAt < 0 ? text : text[..collationAt];
    }
}
