using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>The views of a compilation's types. Each type has one, so views are compared by reference.</summary>
internal sealed class SymbolTypes(Compilation compilation)
{
    private readonly ConcurrentDictionary<ITypeSymbol, SymbolType> _views = new(SymbolEqualityComparer.Default);

    public ITypeSymbol Object => compilation.ObjectType;

    public SymbolType Of(ITypeSymbol type) =>
        type is IDynamicTypeSymbol ? Of(Object)
        : _views.TryGetValue(type, out var view) ? view
        : _views.GetOrAdd(type, new SymbolType(type, this));

    /// <summary>As reflection has it: numeric and user-defined conversions do not count.</summary>
    public bool IsAssignable(ITypeSymbol from, ITypeSymbol to) => from.Same(to.WithoutNullable())
        || (compilation.ClassifyConversion(from, to) is { IsImplicit: true } conversion
            && (conversion.IsIdentity || conversion.IsReference || conversion.IsBoxing));
}

/// <summary>A type of the compilation, as the grammar sees it.</summary>
internal sealed class SymbolType(ITypeSymbol symbol, SymbolTypes types) : ITypeView
{
    private readonly Lazy<SymbolType?> _item = new(() => ItemOf(symbol) is { } item ? types.Of(item) : null);

    public ITypeSymbol Symbol => symbol;

    public string DisplayName => field ??= symbol.Display();

    public string FullName { get; } = symbol.FullName();

    public IReadOnlyList<ITypeView> TypeArguments =>
        field ??= symbol is INamedTypeSymbol named ? [.. named.TypeArguments.Select(types.Of)] : [];

    public ITypeView? ItemType => _item.Value;

    public bool IsArray => symbol is IArrayTypeSymbol { IsSZArray: true };

    public bool IsEnum => symbol.TypeKind == TypeKind.Enum;

    public IReadOnlyList<string> EnumMembers =>
        field ??= IsEnum ? [.. symbol.GetMembers().OfType<IFieldSymbol>().Select(member => member.Name)] : [];

    public bool IsTypeParameter => symbol.TypeKind == TypeKind.TypeParameter;

    public static ITypeSymbol SymbolOf(ITypeView view) => ((SymbolType)view).Symbol;

    public bool IsAssignableTo(ITypeView target) => target == this || types.IsAssignable(symbol, SymbolOf(target));

    private static ITypeSymbol? ItemOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.IsSZArray ? array.ElementType : null,
        { SpecialType: >= SpecialType.System_Object and <= SpecialType.System_String } => null,
        ITypeParameterSymbol parameter =>
            parameter.ConstraintTypes.OfType<INamedTypeSymbol>().Select(ItemOf).FirstOrDefault(item => item is not null),
        _ => type.AllInterfaces.Append(type).OfType<INamedTypeSymbol>()
            .Where(face => face.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
            .ToList() is [var only] ? only.TypeArguments[0] : null,
    };
}
