namespace MongoRepositories.Grammar;

/// <summary>A C# type, as reflection or the compiler sees it. Two views of one type are equal.</summary>
internal interface ITypeView
{
    /// <summary>As C# writes it, without namespaces: <c>List&lt;int?&gt;</c>.</summary>
    string DisplayName { get; }

    /// <summary>The metadata name, of the definition for a generic type: <c>System.Nullable`1</c>. Empty for arrays.</summary>
    string FullName { get; }

    IReadOnlyList<ITypeView> TypeArguments { get; }

    /// <summary>The item type of an array or an <c>IEnumerable&lt;T&gt;</c>; null for other types, strings among them.</summary>
    ITypeView? ItemType { get; }

    bool IsArray { get; }

    bool IsEnum { get; }

    /// <summary>The names of an enum's members; empty for other types.</summary>
    IReadOnlyList<string> EnumMembers { get; }

    /// <summary>A type parameter of the method, known only when it is called.</summary>
    bool IsTypeParameter { get; }

    bool IsAssignableTo(ITypeView target);
}
