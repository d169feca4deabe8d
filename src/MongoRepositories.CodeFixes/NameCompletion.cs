using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Completion;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Options;
using Microsoft.CodeAnalysis.Tags;
using Microsoft.CodeAnalysis.Text;
using MongoRepositories.Analyzers;

namespace MongoRepositories.CodeFixes;

/// <summary>Offers the properties and keywords that can come next in the name of a repository's method.</summary>
[ExportCompletionProvider(nameof(NameCompletion), LanguageNames.CSharp)]
public sealed class NameCompletion : CompletionProvider
{
    // A name may be complete although it could go on, so typing '(' must not accept a suggestion.
    private static readonly CompletionItemRules Unobtrusive =
        CompletionItemRules.Default.WithSelectionBehavior(CompletionItemSelectionBehavior.SoftSelection);

    /// <summary>Each word of a name starts with a capital.</summary>
    public override bool ShouldTriggerCompletion(SourceText text, int caretPosition, CompletionTrigger trigger, OptionSet options) =>
        trigger.Kind == CompletionTriggerKind.Insertion && char.IsUpper(trigger.Character);

    /// <inheritdoc/>
    public override async Task ProvideCompletionsAsync(CompletionContext context)
    {
        var root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        if (context.Position == 0 || root?.FindToken(context.Position - 1) is not { } token || NamedMember(token) is not { } member
            || member.Parent is not InterfaceDeclarationSyntax face || context.Position <= token.SpanStart
            || context.Position > token.Span.End)
        {
            return;
        }

        var model = (await context.Document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false))!;
        if (model.GetDeclaredSymbol(face, context.CancellationToken) is not { } type || Repository.Of(type) is not { } repository)
        {
            return;
        }

        var hasUpdate = member.AttributeLists.SelectMany(list => list.Attributes)
            .Any(attribute => attribute.Name.GetLastToken().ValueText is "Update" or "UpdateAttribute");
        var entity = new Surroundings(model.Compilation).EntityOf(repository);
        var typed = token.Text.Substring(0, context.Position - token.SpanStart);
        foreach (var (name, isProperty) in new Continuations(typed, entity, hasUpdate).Find())
        {
            var tag = isProperty ? WellKnownTags.Property : WellKnownTags.Keyword;
            context.AddItem(CompletionItem.Create(name, rules: Unobtrusive).AddTag(tag));
        }
    }

    // Until its parentheses are typed, a method is parsed as a field or a property.
    private static MemberDeclarationSyntax? NamedMember(SyntaxToken token) => token.Parent switch
    {
        _ when !token.IsKind(SyntaxKind.IdentifierToken) => null,
        MethodDeclarationSyntax or PropertyDeclarationSyntax => (MemberDeclarationSyntax)token.Parent,
        VariableDeclaratorSyntax { Parent.Parent: FieldDeclarationSyntax field } => field,
        _ => null,
    };
}
