using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace MongoRepositories.Analyzers;

/// <summary>Finds the characters of a string's value in the source, past quotes, escapes and indentation.</summary>
internal static class LiteralText
{
    /// <summary>The whole expression, unless it is made of literals alone.</summary>
    public static Place Locate(ExpressionSyntax expression, int start, int length)
    {
        if (Characters(expression) is not { Count: > 0 } characters)
        {
            return new(expression.GetLocation());
        }

        // A mistake at the very end is shown on the last character.
        var first = Math.Min(start, characters.Count - 1);
        var last = Math.Min(first + Math.Max(length, 1), characters.Count) - 1;
        var span = TextSpan.FromBounds(characters[first].Start, characters[last].End);
        return new(Location.Create(expression.SyntaxTree, span), span.Length == length);
    }

    private static List<TextSpan>? Characters(ExpressionSyntax expression) => expression switch
    {
        LiteralExpressionSyntax { Token: { Value: string value } token } =>
            (token.IsKind(SyntaxKind.StringLiteralToken) ? Quoted(token) : Raw(token)) is var found && found.Count == value.Length
                ? found
                : null,
        BinaryExpressionSyntax sum when Characters(sum.Left) is { } left && Characters(sum.Right) is { } right => [.. left, .. right],
        ParenthesizedExpressionSyntax inner => Characters(inner.Expression),
        _ => null,
    };

    private static List<TextSpan> Quoted(SyntaxToken token)
    {
        var (text, characters) = (token.Text, new List<TextSpan>());
        var isVerbatim = text[0] == '@';
        for (int at = isVerbatim ? 2 : 1, width; at < text.Length - 1; at += width)
        {
            width = isVerbatim ? (text[at] == '"' ? 2 : 1) : text[at] == '\\' ? EscapeWidth(text, at) : 1;
            var isSurrogatePair = width == 10 && !text.Substring(at).StartsWith(@"\U0000", StringComparison.Ordinal);
            characters.AddRange(Enumerable.Repeat(new TextSpan(token.SpanStart + at, width), isSurrogatePair ? 2 : 1));
        }

        return characters;
    }

    private static int EscapeWidth(string text, int at) => text[at + 1] switch
    {
        'u' => 6,
        'U' => 10,
        'x' => 2 + text.Skip(at + 2).Take(4).TakeWhile(Uri.IsHexDigit).Count(),
        _ => 2,
    };

    private static List<TextSpan> Raw(SyntaxToken token)
    {
        var text = token.Text;
        var quotes = text.TakeWhile(character => character == '"').Count();
        var (start, end, indent) = (quotes, text.Length - quotes, 0);
        if (token.IsKind(SyntaxKind.MultiLineRawStringLiteralToken) && text.LastIndexOf('\n') is > 0 and var lastBreak)
        {
            indent = end - lastBreak - 1;
            (start, end) = (text.IndexOf('\n') + 1, text[lastBreak - 1] == '\r' ? lastBreak - 1 : lastBreak);
        }

        var characters = new List<TextSpan>();
        for (int at = start, column = 0; at < end; column = text[at] == '\n' ? 0 : column + 1, at++)
        {
            if (column >= indent || text[at] is '\r' or '\n')
            {
                characters.Add(new(token.SpanStart + at, 1));
            }
        }

        return characters;
    }
}
