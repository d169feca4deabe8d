namespace MongoRepositories.Grammar;

/// <summary>The collection types that a method may return.</summary>
internal static class CollectionResults
{
    /// <summary>The metadata names of the generic ones. Arrays are allowed as well.</summary>
    public static IReadOnlyList<string> FullNames { get; } =
    [
        "System.Collections.Generic.List`1",
        "System.Collections.Generic.IList`1",
        "System.Collections.Generic.ICollection`1",
        "System.Collections.Generic.IEnumerable`1",
        "System.Collections.Generic.IReadOnlyList`1",
        "System.Collections.Generic.IReadOnlyCollection`1",
        "System.Collections.ObjectModel.Collection`1",
        "System.Collections.ObjectModel.ReadOnlyCollection`1",
        "System.Collections.Generic.HashSet`1",
        "System.Collections.Generic.ISet`1",
        "System.Collections.Generic.IReadOnlySet`1",
        "System.Collections.Immutable.ImmutableArray`1",
        "System.Collections.Immutable.ImmutableList`1",
        "System.Collections.Immutable.IImmutableList`1",
        "System.Collections.Immutable.ImmutableHashSet`1",
        "System.Collections.Immutable.IImmutableSet`1",
    ];

    /// <summary>All of them, as a message lists them.</summary>
    public static string Description => "T[], " + string.Join(", ", FullNames.Select(name => name[(name.LastIndexOf('.') + 1)..^2]));

    public static bool Contains(ITypeView type) => type.IsArray || FullNames.Contains(type.FullName);
}
