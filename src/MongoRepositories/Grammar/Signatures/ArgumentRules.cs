using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>A number of arguments that a condition can take, and what they then are.</summary>
internal readonly record struct ArgumentUse(int Count, ArgumentForm Form);

/// <summary>Which arguments a condition takes.</summary>
internal static class ArgumentRules
{
    public const int MaxCount = 3;

    /// <summary>The ways in which the condition can take the first of the arguments that are still free.</summary>
    public static IEnumerable<ArgumentUse> Uses(Condition condition, IReadOnlyList<ITypeView> next) => condition.Keyword switch
    {
        Keyword.Exists when next is [{ FullName: KnownTypes.Boolean }, ..] => [new(1, ArgumentForm.None), new(0, ArgumentForm.None)],
        _ when MinCount(condition, null) == 0 => [new(0, ArgumentForm.None)],
        _ when next.Count == 0 => [],
        Keyword.Between => BetweenUses(condition, next),
        Keyword.Near => NearUses(next),
        _ => FormOf(condition, next[0]) is { } form ? [new(1, form)] : [],
    };

    /// <summary>The fewest arguments that the condition needs, when the first has the given type.</summary>
    public static int MinCount(Condition condition, ITypeView? first) => condition.Keyword switch
    {
        Keyword.Null or Keyword.NotNull or Keyword.True or Keyword.False or Keyword.Empty or Keyword.NotEmpty or Keyword.Exists => 0,
        Keyword.Between when first?.FullName != KnownTypes.Interval => 2,
        _ => 1,
    };

    /// <summary>Whether the argument is text, or a list of it, as ignoring case needs. A whole collection is compared exactly.</summary>
    public static bool CanIgnoreCase(Condition condition, ArgumentForm form, ITypeView argument) =>
        (form != ArgumentForm.Value || condition.Property.Value.Kind != ValueKind.Collection)
        && (condition.Element.Kind != ValueKind.Any || form == ArgumentForm.Pattern
            || (form == ArgumentForm.List ? argument.ItemType : argument)?.FullName == KnownTypes.String);

    /// <summary>What the condition takes, for a message.</summary>
    public static string Describe(Condition condition)
    {
        var type = condition.Element.Type.DisplayName;
        var one = condition.Property.ReferencedId is { } id ? $"{type} or its id ({id.DisplayName})" : type;
        var isCollection = condition.Property.Value.Kind == ValueKind.Collection;
        return condition.Keyword switch
        {
            Keyword.Between => $"two {type} values or one Interval<{type}>",
            Keyword.Near => "a GeoPoint or GeoJsonPoint, then optionally one Distance, two, or an Interval<Distance>",
            Keyword.Within => "a GeoCircle, GeoBox, GeoPolygon or GeoJSON geometry",
            Keyword.In or Keyword.NotIn => $"a list of {one}",
            Keyword.Equal or Keyword.NotEqual or Keyword.Containing or Keyword.NotContaining when isCollection =>
                $"one {one}, or a list of them",
            Keyword.Containing or Keyword.NotContaining or Keyword.StartingWith or Keyword.EndingWith or Keyword.Like or Keyword.NotLike
                or Keyword.Regex => "a string or a Regex",
            _ => $"one {one}",
        };
    }

    public static bool FitsElement(Condition condition, ITypeView argument) =>
        condition.Element.Kind == ValueKind.Any
        || Fits(argument, condition.Element.Type)
        || (condition.Property.ReferencedId is { } id && Fits(argument, id));

    private static bool Fits(ITypeView argument, ITypeView target) =>
        argument.WithoutNullable().IsAssignableTo(target.WithoutNullable()) || (argument.IsNumber() && target.IsNumber());

    private static bool IsList(Condition condition, ITypeView argument) =>
        argument.ItemType is { } item && FitsElement(condition, item)
        && !(condition.Element.Kind == ValueKind.Any && argument.IsStoredWhole());

    private static ArgumentForm? FormOf(Condition condition, ITypeView argument)
    {
        var value = condition.Property.Value;
        var isCollection = value.Kind == ValueKind.Collection;
        return condition.Keyword switch
        {
            Keyword.Within => argument.IsShape() ? ArgumentForm.None : null,
            Keyword.Equal or Keyword.NotEqual when isCollection && (IsList(condition, argument) || Fits(argument, value.Type)) =>
                ArgumentForm.Value,
            Keyword.In or Keyword.NotIn when IsList(condition, argument) => ArgumentForm.List,
            Keyword.Containing or Keyword.NotContaining => ContainingForm(condition, argument),
            Keyword.StartingWith or Keyword.EndingWith or Keyword.Like or Keyword.NotLike or Keyword.Regex => TextForm(argument),
            _ => ElementForm(condition, argument),
        };
    }

    private static ArgumentForm? ContainingForm(Condition condition, ITypeView argument) => condition.Property.Value.Kind switch
    {
        ValueKind.Text => TextForm(argument),
        ValueKind.Any when TextForm(argument) is { } form => form,
        _ when argument.IsPattern() && condition.Element.IsText() => ArgumentForm.Pattern,
        _ => IsList(condition, argument) ? ArgumentForm.List : ElementForm(condition, argument),
    };

    private static ArgumentForm? TextForm(ITypeView argument) =>
        argument.FullName == KnownTypes.String ? ArgumentForm.Text : argument.IsPattern() ? ArgumentForm.Pattern : null;

    private static ArgumentForm? ElementForm(Condition condition, ITypeView argument) =>
        !FitsElement(condition, argument) ? null
        : condition.Property.Value.Kind == ValueKind.Collection ? ArgumentForm.Item
        : ArgumentForm.Value;

    private static IEnumerable<ArgumentUse> BetweenUses(Condition condition, IReadOnlyList<ITypeView> next) => next switch
    {
        [{ FullName: KnownTypes.Interval } interval, ..] =>
            FitsElement(condition, interval.TypeArguments[0]) ? [new(1, ArgumentForm.Interval)] : [],
        [var from, var to, ..] when ElementForm(condition, from) is { } form && FitsElement(condition, to) => [new(2, form)],
        _ => [],
    };

    private static IEnumerable<ArgumentUse> NearUses(IReadOnlyList<ITypeView> next)
    {
        var distances = next is [_, { FullName: KnownTypes.Interval, TypeArguments: [{ FullName: KnownTypes.Distance }] }, ..]
            ? 1
            : next.Skip(1).TakeWhile(type => type.FullName == KnownTypes.Distance).Count();
        return next[0].IsPoint() ? Enumerable.Range(1, distances + 1).Select(count => new ArgumentUse(count, ArgumentForm.None)) : [];
    }
}
