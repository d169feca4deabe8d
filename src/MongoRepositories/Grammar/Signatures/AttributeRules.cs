using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Checks that <c>[SameItem]</c> and <c>[SkipIfNull]</c> have conditions to act on.</summary>
internal static class AttributeRules
{
    public static IEnumerable<Problem> Check(Signature signature, QueryMethod method)
    {
        if (signature.Method.SameItem is not null
            && SameItemMistake(signature.Method, [.. method.Branches.SelectMany(ItemGroups.Of)]) is { } message)
        {
            yield return new(ProblemKind.UnsuitableKeyword, message, signature.WholeName);
        }

        for (var position = 0; position < signature.Method.Parameters.Count; position++)
        {
            if (signature.Method.Parameters[position] is { SkipsIfNull: true } parameter
                && SkipMistake(parameter, position, method) is { } reason)
            {
                var mistake = $"The parameter {signature.Describe(position)} has [SkipIfNull], but {reason}";
                yield return new(ProblemKind.ParameterType, mistake, signature.WholeName, position);
            }
        }
    }

    private static string? SameItemMistake(MethodView view, List<ItemGroup> groups) => view.SameItem switch
    {
        true when groups.Count == 0 =>
            "[SameItem] needs a name in which And joins conditions on the items of one collection. Remove it. In JSON, use $elemMatch.",
        true when groups.Find(group => group is { TestsItems: true, IsRange: false }) is { } group =>
            $"[SameItem] joins conditions on the properties of the items of {group.List.Dotted()}, or a lower and an upper bound on "
                + "the items themselves. For these conditions, use [Query] with $elemMatch.",
        false when groups.Find(group => DifferentItems.HasPosition(view.UpdateText, group)) is { } group =>
            $"[SameItem(false)] lets several items of {group.List.Dotted()} match, but $ stands for one. "
                + "Remove it, or use $[name] with ArrayFilters.",
        _ => null,
    };

    private static string? SkipMistake(ParameterView parameter, int position, QueryMethod method)
    {
        var criterion = method.Branches.SelectMany(branch => branch).FirstOrDefault(one => one.Parameters.Contains(position));
        if (criterion is null && method.Special.Text != position)
        {
            return "belongs to no condition of the name. Remove the attribute.";
        }

        if (!parameter.CanBeNull)
        {
            return $"cannot be null. Declare it as {parameter.Type.DisplayName}?.";
        }

        return criterion?.Keyword == Keyword.Near && criterion.Parameters[0] == position && method.Result.WithDistance
            ? "the result holds distances from it. Remove the attribute, or return the rows without GeoResult."
            : null;
    }
}
