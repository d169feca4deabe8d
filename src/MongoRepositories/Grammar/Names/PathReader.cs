namespace MongoRepositories.Grammar.Names;

/// <summary>A property path that a name spells, and where its text ends.</summary>
internal sealed record PathMatch(IReadOnlyList<IPropertyView> Path, int End);

/// <summary>Finds every property path that is spelt from a position of a name.</summary>
internal sealed class PathReader(string name, StepBudget budget, List<Expectation>? expectations = null)
{
    // A type can be a collection of itself.
    private const int MaxCollectionDepth = 8;

    /// <summary>The paths that spell the whole text, which may end in a plural. Those that need no plural rule out the others.</summary>
    public static List<IReadOnlyList<IPropertyView>> Spelling(string text, IValueView entity, StepBudget budget) =>
        Singulars(text)
            .Select(form => new PathReader(form, budget).Read(entity, 0).Where(m => m.End == form.Length).Select(m => m.Path).ToList())
            .FirstOrDefault(paths => paths.Count > 0) ?? [];

    public List<PathMatch> Read(IValueView owner, int position)
    {
        var matches = new List<PathMatch>();
        Extend([], owner, position, matches);
        return budget.IsSpent ? [] : matches;
    }

    private static IEnumerable<string> Singulars(string text)
    {
        yield return text;
        foreach (var (plural, singular) in new[] { ("s", ""), ("es", ""), ("ies", "y") })
        {
            if (text.EndsWith(plural, StringComparison.Ordinal))
            {
                yield return text[..^plural.Length] + singular;
            }
        }
    }

    private void Extend(IReadOnlyList<IPropertyView> path, IValueView owner, int position, List<PathMatch> matches)
    {
        for (var depth = 0; depth < MaxCollectionDepth && owner.Item is { } item; depth++)
        {
            owner = item;
        }

        var properties = owner.Properties;
        if (properties.Count == 0 && path.Count > 0)
        {
            return;
        }

        var afterUnderscores = name.SkipUnderscores(position);
        expectations?.Add(new(afterUnderscores, owner, []));

        // Each underscore is either a separator or the start of a property's own name. Within a path the first is a separator.
        var first = path.Count > 0 && afterUnderscores > position ? position + 1 : position;
        for (var start = first; start <= afterUnderscores && start < name.Length && budget.Step(); start++)
        {
            for (var i = 0; i < properties.Count; i++)
            {
                if (IsSpelt(properties[i].Name, start, properties) && budget.Step())
                {
                    var match = new PathMatch([.. path, properties[i]], start + properties[i].Name.Length);
                    matches.Add(match);
                    Extend(match.Path, properties[i].Value, match.End, matches);
                }
            }
        }
    }

    private bool IsSpelt(string property, int start, IReadOnlyList<IPropertyView> siblings)
    {
        if (property.Length == 0 || property[0] == name[start])
        {
            return property.Length > 0 && name.HasWord(start, property);
        }

        // Age stands for a member called age, unless there is an Age too; that member is then written _age.
        return char.IsLower(property[0]) && char.ToUpperInvariant(property[0]) == name[start]
            && name.HasWord(start, property.Capitalized())
            && !siblings.Any(sibling => sibling.Name == property.Capitalized());
    }
}
