namespace MongoRepositories.Grammar.Names;

/// <summary>A condition as the name gives it, before it has arguments.</summary>
/// <param name="Path">The properties from the entity down.</param>
/// <param name="Keyword">The comparison.</param>
/// <param name="KeywordSpan">Where the keyword stands; empty when equality is implied.</param>
/// <param name="IgnoreCase">Where its own IgnoreCase stands, if it has one.</param>
/// <param name="Span">Where the whole condition stands.</param>
internal sealed record Condition(
    IReadOnlyList<IPropertyView> Path, Keyword Keyword, NameSpan KeywordSpan, NameSpan? IgnoreCase, NameSpan Span)
{
    /// <summary>The keyword as the name spells it.</summary>
    public string KeywordText { get; init; } = "";

    /// <summary>An Or follows.</summary>
    public bool EndsBranch { get; init; }

    public IPropertyView Property => Path[Path.Count - 1];

    /// <summary>What one argument is compared with: the property's value or, on a collection, an item.</summary>
    public IValueView Element => Property.Value.Item ?? Property.Value;
}

/// <summary>One way to read a name against an entity, whatever the method's signature.</summary>
internal sealed record NameReading(NameHead Head)
{
    /// <summary>The text that was read, to which the spans refer.</summary>
    public string Name { get; init; } = "";

    public IReadOnlyList<Condition> Conditions { get; init; } = [];

    public IReadOnlyList<Order> Orders { get; init; } = [];

    public bool AllIgnoreCase { get; init; }

    public bool HasAsyncSuffix { get; init; }

    public int PropertyCount => Properties.Count();

    /// <summary>How much of the name is taken to be properties.</summary>
    public int PropertyLetters => Properties.Sum(property => property.Name.Length);

    private IEnumerable<IPropertyView> Properties => Conditions.SelectMany(c => c.Path).Concat(Orders.SelectMany(order => order.Path));

    /// <summary>The reading for a person: <c>Address.City Is And Age LessThan</c>.</summary>
    public string Describe() => string.Join(" ", Words(NameText.Dotted));

    /// <summary>The name with every part separated and nothing implied, which leaves the fewest other readings.</summary>
    public string SpellOut()
    {
        var separator = Properties.Any(property => property.Name.Any(letter => letter == '_')) ? "__" : "_";
        var body = string.Join(separator, Words(path => string.Join(separator, path.Select(property => property.Name))));
        return Name[..Head.End] + (body.IsBoundary(0) ? "" : separator) + body + (HasAsyncSuffix ? Vocabulary.AsyncSuffix : "");
    }

    private IEnumerable<string> Words(Func<IReadOnlyList<IPropertyView>, string> spell)
    {
        var words = new List<string>();
        for (var i = 0; i < Conditions.Count; i++)
        {
            words.AddRange(i == 0 ? [] : [Conditions[i - 1].EndsBranch ? Vocabulary.Or : "And"]);
            words.AddRange([spell(Conditions[i].Path), Vocabulary.Spell(Conditions[i].Keyword)]);
            words.AddRange(Vocabulary.IgnoreCase.Take(Conditions[i].IgnoreCase is null ? 0 : 1));
        }

        return words
            .Concat(Vocabulary.AllIgnoreCase.Take(AllIgnoreCase ? 1 : 0))
            .Concat(Orders.Count > 0 ? Vocabulary.OrderBy : [])
            .Concat(Orders.SelectMany(order => new[] { spell(order.Path), order.Descending ? Vocabulary.Desc : "Asc" }));
    }
}
