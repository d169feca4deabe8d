using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace MongoRepositories.Analyzers;

/// <summary>Checks repository interfaces while they are compiled, with the grammar that registration uses.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class RepositoryAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Rules.All;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var surroundings = new Surroundings(start.Compilation);
            start.RegisterSymbolAction(symbol => Check(symbol, surroundings), SymbolKind.NamedType);
            start.RegisterOperationAction(call => CheckAdded(call, surroundings), OperationKind.Invocation);
            var transactions = new TransactionalCheck(surroundings);
            start.RegisterSymbolAction(symbol => CheckTransaction(symbol, transactions), SymbolKind.Method);
        });
    }

    private static void CheckTransaction(SymbolAnalysisContext context, TransactionalCheck transactions)
    {
        if (transactions.Check((IMethodSymbol)context.Symbol) is { } finding)
        {
            context.ReportDiagnostic(finding.About($"{context.Symbol.ContainingType.Name}.{context.Symbol.Name}"));
        }
    }

    private static void Check(SymbolAnalysisContext context, Surroundings surroundings)
    {
        if (Repository.Of((INamedTypeSymbol)context.Symbol) is { IsConcrete: true } repository)
        {
            new RepositoryCheck(repository, surroundings, (finding, subject) => context.ReportDiagnostic(finding.About(subject)))
                .Run(context.CancellationToken);
        }
    }

    // Only the call makes a plain interface a repository, and the interface is mostly in another project, so findings are shown here.
    private static void CheckAdded(OperationAnalysisContext context, Surroundings surroundings)
    {
        var call = (IInvocationOperation)context.Operation;
        if (Repository.AddedBy(call.TargetMethod) is not { } repository)
        {
            return;
        }

        var callee = (call.Syntax as InvocationExpressionSyntax)?.Expression;
        var name = (callee as MemberAccessExpressionSyntax)?.Name as GenericNameSyntax;
        var place = new Place((name?.TypeArgumentList.Arguments[0] ?? call.Syntax).GetLocation());
        new RepositoryCheck(repository, surroundings, Report).Run(context.CancellationToken);

        void Report(Finding finding, string subject) => context.ReportDiagnostic((finding with { Place = place }).About(subject));
    }
}
