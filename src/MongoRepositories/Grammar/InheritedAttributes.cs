namespace MongoRepositories.Grammar;

/// <summary>One of the library's attributes, on one declaration of a method.</summary>
/// <param name="Method">The declaration.</param>
/// <param name="Attribute">The attribute.</param>
/// <param name="Name">The name of its class.</param>
/// <param name="HasText">Its first argument is given, which for <c>[Query]</c> is the filter.</param>
internal sealed record PlacedAttribute<TMethod, TAttribute>(TMethod Method, TAttribute Attribute, string Name, bool HasText)
{
    public bool HasPlaceholders => Name is "QueryAttribute" or "UpdateAttribute" or "AggregationAttribute";

    private bool GivesFilter => Name is "DeriveAttribute" or "AggregationAttribute" || (Name == "QueryAttribute" && HasText);

    public bool Rivals(PlacedAttribute<TMethod, TAttribute> other) =>
        Name == other.Name ? Name != "AcceptWarningAttribute" : GivesFilter && other.GivesFilter;
}

/// <summary>Decides which attributes count for a method that several interfaces declare.</summary>
internal abstract class InheritedAttributes<TMethod, TAttribute>
    where TMethod : class
{
    /// <summary>Those that no more specific declaration replaces, in the order of the declarations.</summary>
    public List<PlacedAttribute<TMethod, TAttribute>> Among(IEnumerable<TMethod> declarations)
    {
        var all = declarations.SelectMany(AttributesOf).ToList();
        return all.FindAll(one => !all.Exists(other => other.Rivals(one) && IsMoreSpecific(other.Method, one.Method)));
    }

    /// <summary>Why the attributes that count cannot be used together; null if they can.</summary>
    public string? ProblemWith(List<PlacedAttribute<TMethod, TAttribute>> counting)
    {
        var pairs = counting.SelectMany((one, index) => counting.Skip(index + 1).Select(other => (one, other)))
            .Where(pair => !ReferenceEquals(pair.one.Method, pair.other.Method));
        foreach (var (one, other) in pairs)
        {
            var owners = $"{OwnerOf(one.Method)} and {OwnerOf(other.Method)}";
            if (one.Rivals(other) && !Repeats(one, other.Method, counting))
            {
                return $"{owners} declare it with attributes that disagree, and neither extends the other. "
                    + "Redeclare it as abstract, with the attribute that you mean, in an interface that extends both.";
            }

            if (one.HasPlaceholders && other.HasPlaceholders && MovesName(ParameterNamesOf(one.Method), ParameterNamesOf(other.Method)))
            {
                return $"{owners} give one name to different parameters, so a placeholder could mean either. Name the parameters alike.";
            }
        }

        return null;
    }

    /// <summary>Whether two methods would behave alike, as far as their attributes go.</summary>
    public bool Agree(List<PlacedAttribute<TMethod, TAttribute>> some, List<PlacedAttribute<TMethod, TAttribute>> others)
    {
        return Covers(some, others) && Covers(others, some);

        bool Covers(List<PlacedAttribute<TMethod, TAttribute>> first, List<PlacedAttribute<TMethod, TAttribute>> second) =>
            second.TrueForAll(one => !one.Rivals(one) || first.Exists(other => AreEqual(one.Attribute, other.Attribute)));
    }

    protected abstract IEnumerable<PlacedAttribute<TMethod, TAttribute>> AttributesOf(TMethod method);

    /// <summary>Its interface extends that of the other.</summary>
    protected abstract bool IsMoreSpecific(TMethod method, TMethod other);

    protected abstract bool AreEqual(TAttribute one, TAttribute other);

    protected abstract string OwnerOf(TMethod method);

    protected abstract List<string> ParameterNamesOf(TMethod method);

    private static bool MovesName(List<string> names, List<string> others) =>
        names.Where((name, position) => others.Contains(name) && others.IndexOf(name) != position).Any();

    private bool Repeats(PlacedAttribute<TMethod, TAttribute> one, TMethod method, List<PlacedAttribute<TMethod, TAttribute>> counting) =>
        counting.Exists(other => ReferenceEquals(other.Method, method) && AreEqual(one.Attribute, other.Attribute));
}
