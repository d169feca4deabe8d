using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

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
        if (Repository.Of((INamedTypeSymbol)context.Symbol) is not { IsConcrete: true } repository
            || repository.Entity.IsBroken() || repository.Id.IsBroken())
        {
            return;
        }

        var (face, entity) = (repository.Interface, surroundings.EntityOf(repository));
        var bases = new List<INamedTypeSymbol>();
        var checksId = true;
        foreach (var parent in face.AllInterfaces)
        {
            if (parent.IsOfLibrary() && parent.TypeArguments is [var other, ..] && !other.Same(repository.Entity) && !other.IsBroken())
            {
                var message = $"It extends interfaces of {repository.Entity.Display()} and {other.Display()}. "
                    + "A repository has one entity: declare an interface for each.";
                context.ReportDiagnostic(new Finding(Rules.SeveralEntities, message, new(face.Locations[0])).About(face.Name));
                return;
            }

            // A base that is a repository in its own right has been checked where it is declared.
            var isChecked = !parent.IsOfLibrary() && Repository.Of(parent) is { IsConcrete: true };
            checksId &= !isChecked;
            if (!isChecked && !parent.IsOfLibrary())
            {
                bases.Add(parent);
            }
        }

        if (checksId && IdCheck.Check(repository, entity, surroundings) is { } wrongId)
        {
            context.ReportDiagnostic(wrongId.About(face.Name));
        }

        foreach (var finding in checksId ? new EntityCheck(repository, entity, surroundings).Run() : [])
        {
            context.ReportDiagnostic(finding.About(face.Name));
        }

        bases.Add(face);
        foreach (var owner in bases)
        {
            CheckMethods(context, owner, repository, entity, surroundings);
        }
    }

    private static void CheckMethods(
        SymbolAnalysisContext context, INamedTypeSymbol owner, Repository repository, SymbolValue entity, Surroundings surroundings)
    {
        foreach (var member in owner.GetMembers())
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            if (member is IMethodSymbol { MethodKind: MethodKind.Ordinary, IsAbstract: true, IsStatic: false } method)
            {
                foreach (var finding in new MethodCheck(new(method, surroundings.Types), repository, entity, surroundings).Run())
                {
                    context.ReportDiagnostic(finding.About($"{repository.Interface.Name}.{method.Name}"));
                }
            }
        }
    }
}
