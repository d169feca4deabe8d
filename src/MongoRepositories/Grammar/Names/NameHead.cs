namespace MongoRepositories.Grammar.Names;

/// <summary>The part of a name before its conditions: the verb and the subject.</summary>
internal sealed record NameHead(QueryAction Action)
{
    /// <summary>Where the conditions, or else OrderBy, start.</summary>
    public int End { get; init; }

    /// <summary>False when there is no By to introduce conditions: <c>FindAll</c>, <c>FindAllOrderByAge</c>.</summary>
    public bool HasBy { get; init; }

    /// <summary>The subject without All, Distinct, First and Top.</summary>
    public string Subject { get; init; } = "";

    public NameSpan SubjectSpan { get; init; }

    /// <summary>The subject holds a By, which is only possible as part of a property whose values are returned.</summary>
    public bool MustSelect { get; init; }

    public int? Top { get; init; }

    public NameSpan TopSpan { get; init; }

    public NameSpan? Distinct { get; init; }
}
