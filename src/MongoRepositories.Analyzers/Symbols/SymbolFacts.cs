using Microsoft.CodeAnalysis;

namespace MongoRepositories.Analyzers;

/// <summary>What reflection tells the run time, asked of the compiler's symbols.</summary>
internal static class SymbolFacts
{
    public const string Library = "MongoRepositories";
    public const string DriverAttributes = "MongoDB.Bson.Serialization.Attributes";

    public static bool Same(this ISymbol? one, ISymbol? other) => SymbolEqualityComparer.Default.Equals(one, other);

    public static bool IsOfLibrary(this ISymbol? symbol) => symbol?.ContainingAssembly?.Name == Library;

    public static bool IsFramework(this ITypeSymbol type) => type.FullName().StartsWith("System.", StringComparison.Ordinal);

    /// <summary>The metadata name with its namespace, of the definition for a generic type. Empty for arrays.</summary>
    public static string FullName(this ISymbol symbol) => symbol switch
    {
        IArrayTypeSymbol or IPointerTypeSymbol or IFunctionPointerTypeSymbol => "",
        ITypeParameterSymbol => symbol.Name,
        { ContainingType: { } outer } => $"{outer.FullName()}+{symbol.MetadataName}",
        { ContainingNamespace: { IsGlobalNamespace: false } space } => $"{space.FullName()}.{symbol.MetadataName}",
        _ => symbol.MetadataName,
    };

    public static string Display(this ITypeSymbol type) => type.ToDisplayString(new SymbolDisplayFormat(
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.UseSpecialTypes));

    public static ITypeSymbol WithoutNullable(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : type;

    /// <summary>The type and its bases, itself first. For an interface, the bases are the interfaces that it extends.</summary>
    public static List<INamedTypeSymbol> Lineage(this ITypeSymbol type)
    {
        List<INamedTypeSymbol> lineage = [];
        for (var owner = type as INamedTypeSymbol;
            owner is { SpecialType: not (SpecialType.System_Object or SpecialType.System_ValueType) };
            owner = owner.BaseType)
        {
            lineage.Add(owner);
        }

        if (type.TypeKind == TypeKind.Interface)
        {
            lineage.AddRange(type.AllInterfaces);
        }

        return lineage;
    }

    /// <summary>Whether the compiler could not resolve some part of the type, which it reports itself.</summary>
    public static bool IsBroken(this ITypeSymbol type) => type switch
    {
        IErrorTypeSymbol => true,
        IArrayTypeSymbol array => array.ElementType.IsBroken(),
        INamedTypeSymbol { IsGenericType: true } generic => generic.TypeArguments.Any(IsBroken),
        _ => false,
    };

    /// <summary>The type of a property or field.</summary>
    public static ITypeSymbol ValueType(this ISymbol member) => (member as IPropertySymbol)?.Type ?? ((IFieldSymbol)member).Type;

    /// <summary>The instance properties and fields that were written in C#, those of the type itself first.</summary>
    public static IEnumerable<ISymbol> DataMembers(this ITypeSymbol type) => type.Lineage().SelectMany(owner => owner.GetMembers())
        .Where(member => member is IPropertySymbol { IsIndexer: false } or IFieldSymbol { CanBeReferencedByName: true })
        .Where(member => !member.IsStatic);

    /// <summary>An attribute of the library or of the driver, by its class name.</summary>
    public static AttributeData? Named(this IEnumerable<AttributeData> attributes, string name) => attributes.FirstOrDefault(attribute =>
        attribute.AttributeClass is { } type && type.Name == name
        && (type.IsOfLibrary() || type.ContainingNamespace.FullName() == DriverAttributes));

    /// <summary>An attribute of <c>System.ComponentModel.DataAnnotations</c> or its <c>Schema</c>, by its class name.</summary>
    public static AttributeData? DataAnnotation(this IEnumerable<AttributeData> attributes, string name) =>
        attributes.FirstOrDefault(attribute => attribute.AttributeClass is { } type && type.Name == name
            && type.FullName().StartsWith("System.ComponentModel.DataAnnotations.", StringComparison.Ordinal));

    public static bool IsAcceptance(this AttributeData attribute) => attribute.AttributeClass?.Name == "AcceptWarningAttribute";

    public static string? Text(this AttributeData attribute) =>
        attribute.ConstructorArguments is [{ Kind: not TypedConstantKind.Array, Value: string text }, ..] ? text : null;

    public static object? Option(this AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value.Value;
}
