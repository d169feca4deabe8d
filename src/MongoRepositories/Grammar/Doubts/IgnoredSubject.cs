using MongoRepositories.Grammar.Names;
using MongoRepositories.Grammar.Signatures;

namespace MongoRepositories.Grammar;

/// <summary>Finds a subject that reads like a condition or a selection. A subject is free text, and has no effect on the query.</summary>
internal sealed class IgnoredSubject(MethodView view, NameHead head, QueryMethod method, IValueView entity)
{
    private static readonly string[] WordsForRows =
        ["One", "Single", "Many", "Any", "List", "Page", "Slice", "Window", "Stream", "Entity", "Document", "Record", "Row", "Result"];

    private static readonly string[] Denials = ["", "Un", "In", "Non"];

    private bool ReturnsProjection => method.Result.Item is { } row && !row.IsAssignableTo(entity.Type) && !entity.Type.IsAssignableTo(row);

    public Doubt? Find()
    {
        var words = Words(head.Subject);
        var listsMembers = ReturnsProjection && words.Contains("And");
        if (method.Selected is not null || listsMembers)
        {
            return null;
        }

        var phrases = Phrases(words).Where(phrase => !NamesRows(phrase)).ToList();
        var message = phrases.Select(AsState).FirstOrDefault(found => found is not null) ?? AsProperty(words);
        return message is null ? null : new(DoubtKind.IgnoredSubject, message, head.SubjectSpan);
    }

    private static List<string> Words(string text)
    {
        List<string> words = [];
        for (var at = text.SkipUnderscores(0); at < text.Length; at = text.SkipUnderscores(text.EndOfWord(at)))
        {
            words.Add(text[at..text.EndOfWord(at)]);
        }

        return words;
    }

    /// <summary>Each run of words, the longest first.</summary>
    private static IEnumerable<string> Phrases(List<string> words) =>
        from length in Enumerable.Range(1, Math.Min(words.Count, 4)).Reverse()
        from start in Enumerable.Range(0, words.Count - length + 1)
        select string.Concat(words.GetRange(start, length));

    private static bool IsFormOf(string word, string noun) =>
        word == noun || word == noun + "s" || word == noun + "es" || (noun is [.., 'y'] && word == noun[..^1] + "ies");

    private static bool Says(string phrase, string state) =>
        Denials.Any(denial => phrase.Equals(denial + state, StringComparison.OrdinalIgnoreCase));

    // IsActive says Active, and ExpiredAt says Expired.
    private static string? StateOf(IPropertyView property) => property.Name.Capitalized() switch
    {
        var name when property.Value.Kind == ValueKind.Boolean => name.HasWord(0, "Is") ? name[2..] : name,
        [.., 'e', 'd', 'A', 't'] or [.., 'e', 'd', 'O', 'n'] when property.Value.Type.FullName == "System.Nullable`1" =>
            property.Name[..^2],
        _ => null,
    };

    private bool NamesRows(string phrase) => WordsForRows
        .Concat(Phrases(Words(entity.Type.DisplayName)))
        .Concat(Phrases(Words(method.Result.Item?.DisplayName ?? "")))
        .Any(noun => IsFormOf(phrase, noun));

    // The subject of an update often says what it changes.
    private bool IsUsed(IPropertyView property) =>
        method.Branches.SelectMany(branch => branch).Any(criterion => criterion.Path[0].Name == property.Name)
        || method.Orders.Any(order => order.Path[0].Name == property.Name)
        || view.UpdateText?.IndexOf(property.Name, StringComparison.OrdinalIgnoreCase) >= 0;

    private string? AsState(string phrase)
    {
        var meant = entity.Properties.Where(property => (StateOf(property) is { } state && Says(phrase, state))
            || property.Value.Type.WithoutNullable().EnumMembers.Any(member => Says(phrase, member))).ToList();
        return meant.Count == 0 || meant.Exists(IsUsed)
            ? null
            : $"'{phrase}' before By is ignored, so the method applies to every match, whatever its {meant[0].Name}. "
                + $"Add a condition on {meant[0].Name} after By, or reword the name.";
    }

    private string? AsProperty(List<string> words)
    {
        var subject = string.Concat(words.Where(word => !NamesRows(word)));
        if (subject.Length == 0 || ReturnsProjection || view.HasUpdate)
        {
            return null;
        }

        return PathReader.Spelling(subject, entity, new StepBudget()) is [var path, ..] && !IsUsed(path[0])
            ? $"'{subject}' before By is ignored, so the method applies to whole documents, and not to their {path.Dotted()}. "
                + "Add a condition on it after By, or reword the name."
            : null;
    }
}
