using System.Linq.Expressions;
using System.Text;
using System.Text.RegularExpressions;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Translates the methods of <c>string</c> that take a <see cref="StringComparison"/>. The driver refuses most of them, and sends the
/// rest as expressions that use no index and know only the cases of ASCII. An equality or a pattern has neither fault.
/// </summary>
internal sealed class TextComparisons : ExpressionVisitor
{
    private static readonly ConstantExpression NoText = Expression.Constant(null, typeof(string));

    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        var visited = (MethodCallExpression)base.VisitMethodCall(node);
        var translated = Read(visited) is { } comparison ? Translate(comparison) : visited;

        // What reads no row runs here, as C#.
        return translated == node || CallerValues.IsOne(node) ? node : translated;
    }

    private static Comparison? Read(MethodCallExpression call)
    {
        StringMatch? match = call.Method.DeclaringType != typeof(string) ? null : call.Method.Name switch
        {
            nameof(string.Equals) => StringMatch.Exact,
            nameof(string.StartsWith) => StringMatch.Starting,
            nameof(string.EndsWith) => StringMatch.Ending,
            nameof(string.Contains) => StringMatch.Containing,
            _ => null,
        };
        if (match is null || call.Arguments is not [.., var sought, var last] || last.Type != typeof(StringComparison)
            || CallerValues.IsOne(call) || !CallerValues.IsOne(last)
            || CallerValues.Evaluate(last)?.Value is not StringComparison kind || !Enum.IsDefined(kind))
        {
            return null;
        }

        var subject = call.Object ?? call.Arguments[0];
        return match == StringMatch.Exact && CallerValues.IsOne(subject)
            ? new(call, sought, subject, match.Value, kind)
            : new(call, subject, sought, match.Value, kind);
    }

    private static Expression Translate(Comparison comparison)
    {
        if (!CallerValues.IsOne(comparison.Sought))
        {
            return BetweenValues(comparison);
        }

        if (CallerValues.Evaluate(comparison.Sought) is not { } given)
        {
            return ForDriver(comparison);
        }

        if (comparison.Match == StringMatch.Exact && (given.Value is null || !comparison.IgnoresCase))
        {
            return Expression.Equal(comparison.Subject, given);
        }

        // The server changes the case of ASCII only, while the driver makes a pattern of ToLower() too.
        var subject = comparison.IgnoresCase ? WithoutCaseChange(comparison.Subject) : comparison.Subject;
        if (given.Value?.ToString() is not { } text || subject != WithoutCaseChange(subject)
            || PatternOf(text, comparison) is not { } pattern)
        {
            return ForDriver(comparison);
        }

        var options = Expression.Constant(comparison.IgnoresCase ? RegexOptions.IgnoreCase : RegexOptions.None);
        return Expression.Call(typeof(Regex), nameof(Regex.IsMatch), null, subject, Expression.Constant(pattern), options);
    }

    // No pattern can be made of a stored value. The server would fail on a null, or take it for an empty text.
    private static Expression BetweenValues(Comparison comparison)
    {
        if (comparison.Sought.Type != typeof(string))
        {
            return ForDriver(comparison);
        }

        Expression lacksSubject = Expression.Equal(comparison.Subject, NoText), lacksSought = Expression.Equal(comparison.Sought, NoText);
        Expression ifLacking = comparison.Match == StringMatch.Exact
            ? Expression.AndAlso(lacksSubject, lacksSought)
            : Expression.Constant(false);
        return Expression.Condition(Expression.OrElse(lacksSubject, lacksSought), ifLacking, ForDriver(comparison));
    }

    // These are the two that the driver takes for every method. It applies no culture.
    private static MethodCallExpression ForDriver(Comparison comparison)
    {
        var kind = comparison.IgnoresCase ? StringComparison.CurrentCultureIgnoreCase : StringComparison.CurrentCulture;
        return comparison.Call.Update(comparison.Call.Object, [.. comparison.Call.Arguments.SkipLast(1), Expression.Constant(kind)]);
    }

    private static Expression WithoutCaseChange(Expression text) =>
        text is MethodCallExpression { Method.Name: "ToLower" or "ToUpper" or "ToLowerInvariant" or "ToUpperInvariant", Object: { } inner }
        && inner.Type == typeof(string)
            ? WithoutCaseChange(inner)
            : text;

    /// <summary>Null if the text is too long for a pattern.</summary>
    private static string? PatternOf(string text, Comparison comparison)
    {
        var escaped = comparison.Kind == StringComparison.OrdinalIgnoreCase
            ? string.Concat(text.Select(InOrdinalCases))
            : Patterns.Escape(text);
        var pattern = Patterns.SpellNul(Patterns.Anchored(escaped, comparison.Match));
        return Encoding.UTF8.GetByteCount(pattern) <= Limits.PatternBytes ? pattern : null;
    }

    // The server takes a few more characters for the same letter than .NET does, such as the Kelvin sign for k.
    private static string InOrdinalCases(char character)
    {
        var letter = character.ToString();
        var onServer = (Rune.TryCreate(character, out var rune) ? LetterCases.Of(rune) : null) ?? [];
        var ordinal = Array.FindAll(onServer, other => other.Equals(letter, StringComparison.OrdinalIgnoreCase));
        return ordinal.Length < onServer.Length ? $"(?-i:{string.Join('|', ordinal)})" : Patterns.Escape(letter);
    }

    private sealed record Comparison(
        MethodCallExpression Call, Expression Subject, Expression Sought, StringMatch Match, StringComparison Kind)
    {
        public bool IgnoresCase => Kind is StringComparison.OrdinalIgnoreCase
            or StringComparison.InvariantCultureIgnoreCase or StringComparison.CurrentCultureIgnoreCase;
    }
}
