using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using MongoRepositories.Analyzers;

namespace MongoRepositories.CodeFixes;

/// <summary>Generates or repairs a method's parameters from its name.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
[Shared]
public sealed class ParameterFix : CodeFixProvider
{
    private const string Title = "Take the parameters from the name";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        ImmutableArray.Create(Rules.ParameterCount.Id, Rules.ParameterType.Id);

    /// <inheritdoc/>
    public override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var model = (await context.Document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false))!;
        var root = await model.SyntaxTree.GetRootAsync(context.CancellationToken).ConfigureAwait(false);
        if (root.FindNode(context.Span).FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } syntax
            || model.GetDeclaredSymbol(syntax, context.CancellationToken) is not { } symbol
            || Repository.Of(symbol.ContainingType) is not { } repository)
        {
            return;
        }

        // Placeholders count positions, so they would silently come to mean other parameters.
        var surroundings = new Surroundings(model.Compilation);
        var method = new MethodSource(new(symbol, repository), surroundings.Types);
        if (method.Declared is null && new ParameterList(method, syntax, model).For(surroundings.EntityOf(repository)) is { } parameters)
        {
            var repaired = context.Document.WithSyntaxRoot(root.ReplaceNode(syntax.ParameterList, parameters));
            context.RegisterCodeFix(CodeAction.Create(Title, _ => Task.FromResult(repaired), Title), context.Diagnostics);
        }
    }
}
