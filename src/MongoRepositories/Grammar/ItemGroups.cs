namespace MongoRepositories.Grammar;

/// <summary>Conditions that And joins and that are about the items of one collection, which is <paramref name="List"/>.</summary>
internal sealed record ItemGroup(IReadOnlyList<IPropertyView> List, IReadOnlyList<Criterion> Criteria)
{
    /// <summary>Some condition is on the items themselves, and not on a member of theirs. A wrapper's value is the item.</summary>
    public bool TestsItems => Criteria.Any(criterion => criterion.Path.Count == List.Count)
        || List[List.Count - 1].Value.Item?.Kind is ValueKind.Text or ValueKind.Scalar or ValueKind.Boolean;

    /// <summary>One lower and one upper bound on the same value.</summary>
    public bool IsRange => Criteria.Count == 2 && Criteria[0].Path.SequenceEqual(Criteria[1].Path)
        && Criteria.Any(criterion => criterion.Keyword is Keyword.GreaterThan or Keyword.GreaterThanEqual)
        && Criteria.Any(criterion => criterion.Keyword is Keyword.LessThan or Keyword.LessThanEqual);
}

internal static class ItemGroups
{
    /// <summary>The groups of several conditions in one Or branch, by the outermost collection that they step into.</summary>
    public static List<ItemGroup> Of(IReadOnlyList<Criterion> branch) =>
    [
        .. branch.Where(IsAboutItems)
            .GroupBy(criterion => string.Join(".", ListOf(criterion).Select(step => step.Name)))
            .Where(group => group.Count() > 1)
            .Select(group => new ItemGroup(ListOf(group.First()), [.. group])),
    ];

    /// <summary>On a collection, such a condition holds if no item has the value.</summary>
    public static bool Denies(this Criterion criterion) => criterion.Keyword
        is Keyword.NotEqual or Keyword.NotIn or Keyword.NotContaining or Keyword.NotLike or Keyword.NotNull or Keyword.NotEmpty;

    private static List<IPropertyView> ListOf(Criterion criterion) =>
        [.. criterion.Path.Take(criterion.Path.ToList().FindIndex(step => step.Value.Kind == ValueKind.Collection) + 1)];

    private static bool IsAboutItems(Criterion criterion)
    {
        var depth = ListOf(criterion).Count;
        var isAboutWholeList = depth == criterion.Path.Count && criterion.Form is ArgumentForm.None or ArgumentForm.Value;
        return depth > 0 && !isAboutWholeList && criterion.Keyword != Keyword.Near;
    }
}
