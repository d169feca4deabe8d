using Microsoft.CodeAnalysis;

namespace MongoRepositories.Analyzers;

/// <summary>Checks one repository: its entity, its id and its methods.</summary>
/// <param name="repository">The repository.</param>
/// <param name="surroundings">Its compilation.</param>
/// <param name="report">Takes each finding, and the name of what it is about.</param>
internal sealed class RepositoryCheck(Repository repository, Surroundings surroundings, Action<Finding, string> report)
{
    private readonly INamedTypeSymbol _face = repository.Interface;

    // A base that is a repository in its own right has been checked where it is declared.
    private readonly List<INamedTypeSymbol> _checked =
        [.. repository.Interface.AllInterfaces.Where(parent => !parent.IsOfLibrary() && Repository.Of(parent) is { IsConcrete: true })];

    public void Run(CancellationToken token)
    {
        if (repository.Entity.IsBroken() || repository.Id.IsBroken())
        {
            return;
        }

        var entities = _face.Lineage().Where(parent => parent.IsOfLibrary()).SelectMany(parent => parent.TypeArguments.Take(1));
        if (entities.FirstOrDefault(one => !one.Same(repository.Entity) && !one.IsBroken()) is { } other)
        {
            var message = $"It extends interfaces of {repository.Entity.Display()} and {other.Display()}. "
                + "A repository has one entity: declare an interface for each.";
            report(new(Rules.SeveralEntities, message, new(_face.Locations[0])), _face.Name);
            return;
        }

        var entity = surroundings.EntityOf(repository);
        if (_checked.Count == 0)
        {
            CheckEntity(entity);
        }

        foreach (var method in Methods())
        {
            token.ThrowIfCancellationRequested();
            CheckMethod(new(method, repository), entity);
        }
    }

    private void CheckEntity(SymbolValue entity)
    {
        if (IdCheck.Check(repository, entity, surroundings) is { } wrongId)
        {
            report(wrongId, _face.Name);
        }

        foreach (var finding in new EntityCheck(repository, entity, surroundings).Run())
        {
            report(finding, _face.Name);
        }
    }

    private IEnumerable<IMethodSymbol> Methods() => repository.UsersMethods.Where(method => method.IsAbstract)
        .Select(method => method.ExplicitInterfaceImplementations.FirstOrDefault() ?? method)
        .Where(method => method.MethodKind == MethodKind.Ordinary)
        .Distinct<IMethodSymbol>(SymbolEqualityComparer.Default);

    private void CheckMethod(MethodDeclarations declarations, SymbolValue entity)
    {
        var isChecked = _checked.Exists(parent => parent.Same(declarations.All[0].ContainingType)
            && declarations.All.TrueForAll(one => parent.Lineage().Exists(one.ContainingType.Same)));
        if (isChecked)
        {
            return;
        }

        var source = new MethodSource(declarations, surroundings.Types);
        var findings = declarations.Problem is { } problem
            ? [new(Rules.DeclaredQuery, problem, new MethodPlaces(source, repository, surroundings.Compilation).Name)]
            : new MethodCheck(source, repository, entity, surroundings).Run();
        foreach (var finding in Softened(findings, source).Concat(CheckHidden(source)))
        {
            report(finding, $"{_face.Name}.{source.Symbol.Name}");
        }
    }

    // Release 0.1.0 ignored the attributes of a redeclaration, so a wrong one must not stop a build, even with warnings as errors.
    private IEnumerable<Finding> Softened(List<Finding> findings, MethodSource method)
    {
        if (repository.IsPlain || !method.Declarations.HasRedeclaredAttributes)
        {
            return findings;
        }

        var isAccepted = method.Accepts("InvalidRedeclaration", repository);
        return findings.Where(finding => !(isAccepted && IsRefusal(finding.Rule)))
            .Select(finding => IsRefusal(finding.Rule) ? finding with { Rule = Rules.InvalidRedeclaration } : finding);

        static bool IsRefusal(DiagnosticDescriptor rule) =>
            rule.DefaultSeverity == DiagnosticSeverity.Error || rule == Rules.NeedsMapping || rule == Rules.MisspeltField;
    }

    private IEnumerable<Finding> CheckHidden(MethodSource hider) =>
        from face in hider.Symbol.ContainingType.AllInterfaces
        from method in face.GetMembers(hider.Symbol.Name).OfType<IMethodSymbol>()
        where hider.Symbol.Same(repository.Hiders(method).FirstOrDefault()) && !repository.HasBody(method)
        where !hider.Declarations.AgreeWith(new(method, repository)) && !hider.Accepts("HiddenMethod", repository)
        let inherited = $"{face.Display()}.{method.Name}"
        select new Finding(
            Rules.HiddenMethod,
            $"It hides {inherited}, but their attributes differ, so a call depends on the interface that it goes through. "
                + $"Redeclare it as 'abstract ... {inherited}(...)'. If it is meant, add [AcceptWarning(WarningKind.HiddenMethod)].",
            new MethodPlaces(hider, repository, surroundings.Compilation).Name);
}
