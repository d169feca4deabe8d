using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Rename;
using Microsoft.CodeAnalysis.Text;
using MongoRepositories.Analyzers;

namespace MongoRepositories.CodeFixes;

/// <summary>Puts the suggested word in place of a misspelt one. A method is renamed together with its calls.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
[Shared]
public sealed class SpellingFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(
        Rules.UnknownProperty.Id, Rules.NameSyntax.Id, Rules.DeclaredQuery.Id, Rules.Unanswered.Id, Rules.MisspeltField.Id);

    /// <summary>None: each suggestion is a guess that someone should look at.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    /// <inheritdoc/>
    public override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (var diagnostic in context.Diagnostics)
        {
            if (diagnostic.Properties.TryGetValue(Rules.Replacement, out var word) && word is not null)
            {
                var title = word.Length == 0 ? "Remove the word" : $"Change to '{word}'";
                context.RegisterCodeFix(
                    CodeAction.Create(title, token => ReplaceAsync(context.Document, context.Span, word, token), title), diagnostic);
            }
        }

        return Task.CompletedTask;
    }

    private static async Task<Solution> ReplaceAsync(Document document, TextSpan span, string word, CancellationToken cancellation)
    {
        var model = (await document.GetSemanticModelAsync(cancellation).ConfigureAwait(false))!;
        var token = (await model.SyntaxTree.GetRootAsync(cancellation).ConfigureAwait(false)).FindToken(span.Start);
        if (token.Parent is MethodDeclarationSyntax declaration && model.GetDeclaredSymbol(declaration, cancellation) is { } method)
        {
            var start = span.Start - token.SpanStart;
            var name = token.Text.Remove(start, span.Length).Insert(start, word);
            return await Renamer.RenameSymbolAsync(document.Project.Solution, method, default, name, cancellation).ConfigureAwait(false);
        }

        var text = await document.GetTextAsync(cancellation).ConfigureAwait(false);
        return document.WithText(text.Replace(span, word)).Project.Solution;
    }
}
