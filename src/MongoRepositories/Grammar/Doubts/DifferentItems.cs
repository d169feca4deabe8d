using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar;

/// <summary>Finds conditions that read as if they were about one item of a collection, though different items may meet them.</summary>
internal static class DifferentItems
{
    public static IEnumerable<Doubt> In(MethodView view, QueryMethod method) => view.SameItem is not null ? [] : method.Branches
        .SelectMany(ItemGroups.Of)
        .Where(group => ReadsAsOneItem(group) && !IsJoinedByUpdate(group, view.UpdateText))
        .Select(group => new Doubt(
            DoubtKind.DifferentItems,
            $"Different items of {group.List.Dotted()} may meet "
                + $"{string.Join(" and ", group.Criteria.Select(criterion => $"'{view.Name.Slice(criterion.Span)}'"))}. "
                + "Add [SameItem] if one item must meet them all, or [SameItem(false)] if any may.",
            group.Criteria[1].Span));

    // Two values for one property ask for two items, and negations alone are about all of them.
    private static bool ReadsAsOneItem(ItemGroup group) => group.IsRange || (!group.TestsItems
        && group.Criteria.Any(criterion => !criterion.Path.SequenceEqual(group.Criteria[0].Path))
        && !group.Criteria.All(ItemGroups.Denies));

    private static bool IsJoinedByUpdate(ItemGroup group, string? update) =>
        HasPosition(update, group) && !group.Criteria.Any(ItemGroups.Denies);

    /// <summary>Whether an update changes the item that the filter finds in the group's collection.</summary>
    public static bool HasPosition(string? update, ItemGroup group) =>
        ".'\"".Any(next => update?.IndexOf($"{group.List.Dotted()}.${next}", StringComparison.OrdinalIgnoreCase) >= 0);
}
