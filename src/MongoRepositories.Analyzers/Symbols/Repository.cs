using Microsoft.CodeAnalysis;

namespace MongoRepositories.Analyzers;

/// <summary>An interface that extends <c>IRepository&lt;T, TId&gt;</c>.</summary>
internal sealed class Repository(INamedTypeSymbol face, ITypeSymbol entity, ITypeSymbol id)
{
    public INamedTypeSymbol Interface => face;

    public ITypeSymbol Entity => entity;

    public ITypeSymbol Id => id;

    /// <summary>Scanning would register it: it is neither generic nor marked as a mere base.</summary>
    public bool IsConcrete => !face.IsGenericType && face.GetAttributes().Named("NotARepositoryAttribute") is null;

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
}
