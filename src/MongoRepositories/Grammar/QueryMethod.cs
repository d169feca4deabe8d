namespace MongoRepositories.Grammar;

internal enum QueryAction { Find, Count, Exists, Delete, Update, Aggregate, Watch }

/// <summary>A method that the grammar understood.</summary>
/// <param name="Action">What it does with the matches.</param>
/// <param name="Branches">The Or branches, each a list of criteria that all apply. Empty when everything matches.</param>
/// <param name="Orders">The keys of OrderBy.</param>
/// <param name="Special">The parameters that are recognised by their type.</param>
/// <param name="Result">What it returns.</param>
internal sealed record QueryMethod(
    QueryAction Action,
    IReadOnlyList<IReadOnlyList<Criterion>> Branches,
    IReadOnlyList<Order> Orders,
    SpecialParameters Special,
    ResultShape Result)
{
    /// <summary>The N of First or Top.</summary>
    public int? Top { get; init; }

    /// <summary>The property whose values are returned in place of entities: <c>Lastname</c> in <c>FindDistinctLastnameByAge</c>.</summary>
    public IReadOnlyList<IPropertyView>? Selected { get; init; }

    public bool Distinct { get; init; }

    /// <summary>Whether it is an update of the first match alone.</summary>
    public bool UpdatesOne => Action == QueryAction.Update && Top == 1;

    /// <summary>Whether a count is read from the collection's metadata.</summary>
    public bool IsEstimate { get; init; }
}

internal sealed record Order(IReadOnlyList<IPropertyView> Path, bool Descending, NameSpan Span);

/// <summary>A part of the parsed name.</summary>
internal readonly record struct NameSpan(int Start, int Length);

/// <summary>The position of each parameter that is recognised by its type, if the method has one.</summary>
internal sealed record SpecialParameters
{
    public int? Sort { get; init; }

    public int? Page { get; init; }

    public int? Limit { get; init; }

    public int? Scroll { get; init; }

    public int? Text { get; init; }

    public int? Collation { get; init; }

    public int? Cancellation { get; init; }

    public int? Update { get; init; }

    public int? After { get; init; }

    public int? Progress { get; init; }
}
