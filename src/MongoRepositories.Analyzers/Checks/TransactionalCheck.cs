using Microsoft.CodeAnalysis;

namespace MongoRepositories.Analyzers;

/// <summary>Finds <c>[Transactional]</c> on a method that is never called through a repository, so that nothing acts on it.</summary>
internal sealed class TransactionalCheck(Surroundings surroundings)
{
    private List<INamedTypeSymbol> Repositories => field ??=
    [
        .. surroundings.Compilation.GetSymbolsWithName(_ => true, SymbolFilter.Type).OfType<INamedTypeSymbol>()
            .Where(type => Repository.Of(type) is not null || surroundings.MayAddPlain(type)),
    ];

    public Finding? Check(IMethodSymbol method) =>
        method.GetAttributes().Named("TransactionalAttribute")?.ApplicationSyntaxReference is { } attribute && !MayBeRouted(method)
            ? new(
                Rules.NoTransaction,
                "[Transactional] does nothing here, as the method is not called through a repository. "
                    + "Use IMongoTransactions, or move the attribute to a repository's method.",
                new(attribute.GetSyntax().GetLocation()))
            : null;

    private static bool IsRepository(ITypeSymbol type) =>
        type.AllInterfaces.Any(face => face.IsOfLibrary() && face.MetadataName == "IRepository`2");

    // A fragment reaches its repository through a RepositoryContext.
    private static bool IsService(INamedTypeSymbol type)
    {
        var taken = type.InstanceConstructors.SelectMany(constructor => constructor.Parameters).Select(one => one.Type).ToList();
        return taken.Exists(IsRepository) && !taken.Exists(service => service.Name == "RepositoryContext");
    }

    private bool MayBeRouted(IMethodSymbol method)
    {
        var owner = method.ContainingType;
        var isExplicit = !method.ExplicitInterfaceImplementations.IsEmpty;
        var isHidden = method.DeclaredAccessibility != Accessibility.Public && !isExplicit && owner.TypeKind != TypeKind.Interface;
        if (method.IsStatic || isHidden)
        {
            return false;
        }

        if (owner.TypeKind == TypeKind.Interface)
        {
            var isOverridable = method.IsAbstract || method.IsVirtual || isExplicit;
            return isOverridable && (IsRepository(owner) || MayBeFragment(owner, isLikelyService: false));
        }

        if (IsRepository(owner))
        {
            return owner.Lineage().Exists(type => type.IsOfLibrary());
        }

        // A class without an interface may be the base of a fragment.
        var isBase = owner.IsAbstract
            || surroundings.ClassesThatSee(owner).Any(type => type.BaseType?.OriginalDefinition.Same(owner) == true);
        return isBase || owner.AllInterfaces.Any(face => MayBeFragment(face, IsService(owner)));
    }

    private bool MayBeFragment(INamedTypeSymbol face, bool isLikelyService)
    {
        var isExtended = Repositories.SelectMany(type => type.Lineage())
            .Any(one => one.OriginalDefinition.Same(face.OriginalDefinition));
        var mayBeExtendedElsewhere = surroundings.IsLibrary || !face.ContainingAssembly.Same(surroundings.Compilation.Assembly);
        return !face.IsFramework() && (isExtended || (mayBeExtendedElsewhere && !isLikelyService));
    }
}
