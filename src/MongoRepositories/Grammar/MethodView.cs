namespace MongoRepositories.Grammar;

/// <summary>A repository method, with what its attributes declare.</summary>
/// <param name="Name">The text to parse: the method's name, or the one that <c>[Derive]</c> gives.</param>
/// <param name="Parameters">The parameters, in order.</param>
/// <param name="ReturnType">The return type; <c>System.Void</c> for none.</param>
internal sealed record MethodView(string Name, IReadOnlyList<ParameterView> Parameters, ITypeView ReturnType)
{
    /// <summary>Set when an attribute gives the filter or the pipeline: the name is then not parsed.</summary>
    public QueryAction? DeclaredAction { get; init; }

    /// <summary>An attribute or a parameter gives an update for the matches.</summary>
    public bool HasUpdate { get; init; }

    /// <summary>The JSON of an attribute's update.</summary>
    public string? UpdateText { get; init; }

    /// <summary>Whether <c>[Query]</c> has a sort.</summary>
    public bool HasDeclaredSort { get; init; }

    /// <summary>What <c>[SameItem]</c> says; null without it.</summary>
    public bool? SameItem { get; init; }

    /// <summary>The positions of the parameters that placeholders use. These may be left over by the name.</summary>
    public IReadOnlyCollection<int> PlaceholderParameters { get; init; } = [];
}

/// <summary>A parameter. For <c>in</c>, <c>ref</c> and <c>out</c> the type is the one referred to.</summary>
internal sealed record ParameterView(string Name, ITypeView Type, bool IsWrittenTo = false)
{
    public bool SkipsIfNull { get; init; }

    public bool CanBeNull { get; init; }
}
