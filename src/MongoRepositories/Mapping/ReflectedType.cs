using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>A run-time type, as the grammar sees it.</summary>
internal sealed record ReflectedType(Type Type) : ITypeView
{
    public string DisplayName => Type.Display();

    public string FullName => Type.IsArray ? "" : (Type.IsGenericType ? Type.GetGenericTypeDefinition() : Type).FullName ?? Type.Name;

    public IReadOnlyList<ITypeView> TypeArguments => [.. Type.GenericTypeArguments.Select(argument => new ReflectedType(argument))];

    public ITypeView? ItemType => CollectionTypes.ItemOf(Type) is { } item ? new ReflectedType(item) : null;

    public bool IsArray => Type.IsSZArray;

    public bool IsEnum => Type.IsEnum;

    public IReadOnlyList<string> EnumMembers => IsEnum ? Enum.GetNames(Type) : [];

    public bool IsTypeParameter => Type.IsGenericParameter;

    public static Type Of(ITypeView view) => ((ReflectedType)view).Type;

    public bool IsAssignableTo(ITypeView target) => Type.IsAssignableTo(Of(target));
}
