using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Which keywords suit which properties.</summary>
internal static class KeywordRules
{
    public static Problem? Check(Condition condition)
    {
        var keyword = condition.KeywordText;
        if (Objection(condition) is { } objection)
        {
            return Unsuitable(condition, keyword, condition.KeywordSpan, objection);
        }

        if (condition.IgnoreCase is { } span && !CanIgnoreCase(condition))
        {
            var reason = condition.Element.IsText()
                ? $"It has no effect on {keyword}. Remove it, or pass a Collation to compare without case."
                : "It needs text or a collection of text. Remove it.";
            return Unsuitable(condition, "IgnoreCase", span, reason);
        }

        return null;
    }

    public static bool CanIgnoreCase(Condition condition) => condition.Element.IsText() && condition.Keyword
        is Keyword.Equal or Keyword.NotEqual or Keyword.In or Keyword.NotIn or Keyword.Containing or Keyword.NotContaining
        or Keyword.StartingWith or Keyword.EndingWith or Keyword.Like or Keyword.NotLike or Keyword.Regex;

    private static Problem Unsuitable(Condition condition, string word, NameSpan span, string reason) => new(
        ProblemKind.UnsuitableKeyword,
        $"'{word}' does not suit {condition.Path.Dotted()}, which is {condition.Property.Value.Type.DisplayName}. {reason}",
        span);

    private static string? Objection(Condition condition)
    {
        var (value, element) = (condition.Property.Value, condition.Element);
        return value.Kind == ValueKind.Any ? null : condition.Keyword switch
        {
            Keyword.GreaterThan or Keyword.GreaterThanEqual or Keyword.LessThan or Keyword.LessThanEqual or Keyword.Between =>
                ObjectionToOrdering(element),
            Keyword.True or Keyword.False when value.Kind != ValueKind.Boolean =>
                "It needs a bool. Compare the property with an argument instead.",
            Keyword.Empty or Keyword.NotEmpty
                when !value.IsText() && value.Kind is not (ValueKind.Collection or ValueKind.Dictionary or ValueKind.Document) =>
                "It needs text, a collection, a dictionary or a document. Use Null or NotNull instead.",
            Keyword.Containing or Keyword.NotContaining when !value.IsText() && value.Kind != ValueKind.Collection =>
                "It needs text or a collection. Use In to match one of several values.",
            Keyword.StartingWith or Keyword.EndingWith or Keyword.Like or Keyword.NotLike or Keyword.Regex when !element.IsText() =>
                "It needs text or a collection of text. Use equality or In instead.",
            Keyword.Near or Keyword.Within when !HoldsPosition(value, element) =>
                "It needs a position. Store a GeoPoint, a GeoJSON value or a pair of numbers.",
            _ => null,
        };
    }

    private static string? ObjectionToOrdering(IValueView element) => element.Kind switch
    {
        ValueKind.Text when element.Type.WithoutNullable().IsEnum =>
            "The enum is stored by name, so the order would be alphabetical. Use In with the members that you want.",
        ValueKind.Text when element.Type.IsNumber() =>
            "The number is stored as text, so the order would be alphabetical. Store it as a number, or use In.",
        ValueKind.Text when element.Type.WithoutNullable().FullName == "System.TimeSpan" =>
            "The duration is stored as text, so the order would be alphabetical. Store it as a number, or use In.",
        ValueKind.Text when element.Properties is [{ Value: { Kind: ValueKind.Text, Properties.Count: 0 } wrapped }] =>
            ObjectionToOrdering(wrapped),
        ValueKind.Any or ValueKind.Text or ValueKind.Scalar => null,
        _ => "It needs values that have an order, such as numbers, dates or text. Use equality, or name a property that has one.",
    };

    private static bool HoldsPosition(IValueView value, IValueView element) =>
        element.Kind is ValueKind.Geo or ValueKind.Any || (value.Kind == ValueKind.Collection && element.Type.IsNumber());
}
