using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;

namespace MongoRepositories.Analyzers;

/// <summary>Finds what to underline in a method. For one of another project, that is the name of the repository that inherits it.</summary>
internal sealed class MethodPlaces(MethodSource method, Repository repository, Compilation compilation)
{
    private readonly MethodDeclarationSyntax? _syntax =
        method.Declarations.Shown.DeclaringSyntaxReferences is [var reference, ..] && compilation.ContainsSyntaxTree(reference.SyntaxTree)
            ? reference.GetSyntax() as MethodDeclarationSyntax
            : null;

    public Place Name => At(_syntax?.Identifier.GetLocation());

    public Place Result => At(_syntax?.ReturnType.GetLocation());

    /// <summary>The attribute that has the JSON.</summary>
    public Place Declaration => At(SyntaxOf(method.Aggregation ?? method.Query ?? method.Update)?.GetLocation());

    public Place Parameter(int position) => At(_syntax?.ParameterList.Parameters[position].GetLocation());

    public Place Of(Problem problem) =>
        problem.Parameter is { } position ? Parameter(position)
        : problem.Kind == ProblemKind.ReturnType && problem.Span.Length == method.View.Name.Length ? Result
        : InName(problem.Span);

    /// <summary>From a position in JSON; without a length, to the end of the word there.</summary>
    public Place InJson(JsonSource source, int position, int? length = null)
    {
        var argument = source.Part switch
        {
            DeclaredPart.Filter => Positional(method.Query).FirstOrDefault(),
            DeclaredPart.Update => Positional(method.Update).FirstOrDefault(),
            DeclaredPart.ArrayFilter => Arguments(method.Update).Where(one => one.NameEquals is not null)
                .SelectMany(one => Items(one.Expression)).ElementAtOrDefault(source.Index),
            DeclaredPart.Stage => Positional(method.Aggregation).SelectMany(Items).ElementAtOrDefault(source.Index),
            _ => Arguments(method.Query).FirstOrDefault(one => one.NameEquals?.Name.Identifier.ValueText == $"{source.Part}")?.Expression,
        };
        var word = source.Text.Skip(position).TakeWhile(next => char.IsLetterOrDigit(next) || next is '?' or '#' or '$' or '_' or '.');
        return argument is null ? Declaration : LiteralText.Locate(argument, position, length ?? word.Count());
    }

    private static IEnumerable<ExpressionSyntax> Items(ExpressionSyntax argument) => argument switch
    {
        ArrayCreationExpressionSyntax { Initializer: { } items } => items.Expressions,
        ImplicitArrayCreationExpressionSyntax array => array.Initializer.Expressions,
        CollectionExpressionSyntax collection => collection.Elements.OfType<ExpressionElementSyntax>().Select(item => item.Expression),
        _ => [argument],
    };

    public Place InName(NameSpan span)
    {
        if (method.View.DeclaredAction is not null)
        {
            return Name;
        }

        if (method.Derive is not null)
        {
            return Positional(method.Derive).FirstOrDefault() is { } text ? LiteralText.Locate(text, span.Start, span.Length) : Name;
        }

        return _syntax?.Identifier is { } name && name.Text == name.ValueText && span.Length > 0
            ? new(Location.Create(_syntax.SyntaxTree, new(name.SpanStart + span.Start, span.Length)), IsExact: true)
            : Name;
    }

    private Place At(Location? location) => new(location ?? repository.Interface.Locations[0]);

    private AttributeSyntax? SyntaxOf(AttributeData? attribute) =>
        attribute?.ApplicationSyntaxReference is { } reference && compilation.ContainsSyntaxTree(reference.SyntaxTree)
            ? reference.GetSyntax() as AttributeSyntax
            : null;

    private SeparatedSyntaxList<AttributeArgumentSyntax> Arguments(AttributeData? attribute) =>
        SyntaxOf(attribute)?.ArgumentList?.Arguments ?? default;

    private IEnumerable<ExpressionSyntax> Positional(AttributeData? attribute) =>
        Arguments(attribute).Where(argument => argument.NameEquals is null).Select(argument => argument.Expression);
}
