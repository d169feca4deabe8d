using Microsoft.CodeAnalysis;

namespace MongoRepositories.Analyzers;

/// <summary>An interface that extends <c>IRepository&lt;T, TId&gt;</c>, or a plain one that a registration adds.</summary>
internal sealed class Repository(INamedTypeSymbol face, ITypeSymbol entity, ITypeSymbol id)
{
    public INamedTypeSymbol Interface => face;

    public ITypeSymbol Entity => entity;

    public ITypeSymbol Id => id;

    /// <summary>Scanning would register it: it is neither generic nor marked as a mere base.</summary>
    public bool IsConcrete => !face.IsGenericType && face.GetAttributes().Named("NotARepositoryAttribute") is null;

    /// <summary>It does not extend <c>IRepository&lt;T, TId&gt;</c>: its registration names its entity.</summary>
    public bool IsPlain { get; private init; }

    /// <summary>The instance methods of its interfaces that are not the library's, the most specific first.</summary>
    public List<IMethodSymbol> UsersMethods => field ??=
    [
        .. face.Lineage().Where(owner => !owner.IsOfLibrary()).OrderByDescending(owner => owner.AllInterfaces.Length)
            .SelectMany(owner => owner.GetMembers()).OfType<IMethodSymbol>().Where(method => !method.IsStatic),
    ];

    /// <summary>The plain interface that a call of <c>AddRepository&lt;TRepository, T, TId&gt;</c> adds, if its types are known.</summary>
    public static Repository? AddedBy(IMethodSymbol called) =>
        called is { Name: "AddRepository", TypeArguments: [INamedTypeSymbol { TypeKind: TypeKind.Interface } added, var stored, var key] }
        && called.IsOfLibrary() && Of(added) is null && !called.TypeArguments.Any(IsOpen)
            ? new(added, stored, key) { IsPlain = true }
            : null;

    public static Repository? Of(INamedTypeSymbol type)
    {
        if (type.TypeKind != TypeKind.Interface)
        {
            return null;
        }

        foreach (var root in type.AllInterfaces)
        {
            if (root.MetadataName == "IRepository`2" && root.IsOfLibrary())
            {
                return new(type, root.TypeArguments[0], root.TypeArguments[1]);
            }
        }

        return null;
    }

    /// <summary>The bodies and abstract redeclarations that name a method with its interface, the most specific first.</summary>
    public IEnumerable<IMethodSymbol> Explicit(IMethodSymbol method) =>
        UsersMethods.Where(one => one.ExplicitInterfaceImplementations.Any(method.Same));

    /// <summary>The methods that are declared with <c>new</c> in place of a method, the most specific first.</summary>
    public IEnumerable<IMethodSymbol> Hiders(IMethodSymbol method) => UsersMethods
        .Where(one => one.IsAbstract && one.Name == method.Name && one.Arity == method.Arity)
        .Where(one => one.ContainingType.AllInterfaces.Any(method.ContainingType.Same))
        .Where(one => ParametersOf(one, method).SequenceEqual(ParametersOf(method, method), SymbolEqualityComparer.Default));

    /// <summary>An interface that extends the method's own gives it a body.</summary>
    public bool HasBody(IMethodSymbol method) => Explicit(method).FirstOrDefault() is { IsAbstract: false };

    private static IEnumerable<ISymbol> ParametersOf(IMethodSymbol one, IMethodSymbol typedAs) =>
        (one.Arity == 0 ? one : one.Construct([.. typedAs.TypeArguments])).Parameters.Select(parameter => parameter.Type);

    private static bool IsOpen(ITypeSymbol type) =>
        type is ITypeParameterSymbol || (type is INamedTypeSymbol named && named.TypeArguments.Any(IsOpen));
}
