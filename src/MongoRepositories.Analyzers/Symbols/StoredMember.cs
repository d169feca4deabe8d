using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MongoRepositories.Analyzers;

/// <summary>A property or field that can be stored, by the rules of the run time's member finder.</summary>
internal sealed class StoredMember(ITypeSymbol owner, ISymbol symbol, List<AttributeData> attributes)
{
    public string Name => symbol.Name;

    /// <summary>That of the field behind a get-only property, which may be more specific than the property's.</summary>
    public ITypeSymbol Type =>
        field ??= (symbol is IPropertySymbol { SetMethod: null } ? FieldBehind(symbol) ?? symbol : symbol).ValueType();

    /// <summary>The element name that an attribute gives.</summary>
    public string? GivenName => (attributes.Named("FieldAttribute") ?? attributes.Named("BsonElementAttribute"))?.Text();

    public bool IsMarkedAsId => Has("IdAttribute") || Has("BsonIdAttribute") || GivenName == "_id";

    /// <summary>The element name that it has under <c>UseDataAnnotations</c>.</summary>
    public string? ColumnName => attributes.DataAnnotation("ColumnAttribute")?.Text();

    /// <summary>It is the id under <c>UseDataAnnotations</c>, unless another member is marked as that.</summary>
    public bool IsKey => attributes.DataAnnotation("KeyAttribute") is not null;

    public IReadOnlyList<AttributeData> Attributes => attributes;

    public bool IsReference => Has("DBRefAttribute") || Has("DocumentReferenceAttribute");

    /// <summary>An attribute of the driver, or one built on the driver's, chooses its serializer.</summary>
    public bool HasOwnSerializer => attributes.Exists(attribute => attribute.AttributeClass is { } type
        && (type.Name is "BsonSerializerAttribute" or "BsonRepresentationAttribute" or "BsonDictionaryOptionsAttribute"
            || type.BaseType?.Name is "BsonSerializerAttribute" or "BsonSerializationOptionsAttribute"
            || (type.ContainingNamespace.FullName() != SymbolFacts.DriverAttributes
                && type.AllInterfaces.Any(face => face.Name == "IBsonMemberMapAttribute"))));

    /// <summary>False for a member that only <c>Map</c> or a class map could have stored.</summary>
    public bool IsStoredByDefault =>
        !(Has("TransientAttribute") || Has("BsonIgnoreAttribute") || Has("DomainEventsAttribute") || Has("BsonExtraElementsAttribute"))
        && (symbol.DeclaredAccessibility == Accessibility.Public || Has("BsonElementAttribute") || Has("BsonIdAttribute")
            || attributes.Exists(attribute => attribute.AttributeClass.IsOfLibrary() && !attribute.IsAcceptance()));

    /// <summary>It is not merely taken on trust, as a get-only property that may be computed, or be given a body, is.</summary>
    public bool IsSurelyStoredByDefault => IsStoredByDefault && (symbol.ContainingType.TypeKind == TypeKind.Interface
        ? symbol.IsAbstract && symbol.ContainingType.OriginalDefinition.Same(owner.OriginalDefinition)
        : symbol is not IPropertySymbol { SetMethod: null } || FieldBehind(symbol)?.IsImplicitlyDeclared == true);

    /// <summary>That holds under <c>UseDataAnnotations</c> too.</summary>
    public bool IsSurelyStored =>
        IsSurelyStoredByDefault && attributes.Concat(Type.GetAttributes()).DataAnnotation("NotMappedAttribute") is null;

    /// <summary>Those of base classes first. A member keeps the place of its first declaration, and takes its last override.</summary>
    public static List<StoredMember> Of(ITypeSymbol type)
    {
        var lineage = type.Lineage();
        var parameters = lineage.SelectMany(one => one.InstanceConstructors).SelectMany(constructor => constructor.Parameters).ToList();
        return
        [
            .. type.DataMembers().OrderByDescending(member => lineage.IndexOf(member.ContainingType))
                .GroupBy(member => member.Name)
                .Where(declarations => declarations.Any(HasStorage))
                .Select(declarations => new StoredMember(
                    type,
                    declarations.Last(),
                    [.. declarations.SelectMany(member => member.GetAttributes()), .. OnParameters(declarations.Key, parameters)])),
        ];
    }

    public static StoredMember? IdAmong(IReadOnlyList<StoredMember> members) =>
        members.FirstOrDefault(member => member.IsStoredByDefault && member.IsMarkedAsId)
        ?? members.FirstOrDefault(member => member is { Name: "Id" or "id" or "ID" or "_id", IsStoredByDefault: true, GivenName: null })
        ?? members.FirstOrDefault(member => member is { IsStoredByDefault: true, IsKey: true });

    private static IEnumerable<AttributeData> OnParameters(string name, List<IParameterSymbol> parameters) => parameters
        .Where(parameter => parameter.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(parameter => parameter.GetAttributes())
        .Where(attribute => attribute.AttributeClass.IsOfLibrary());

    // The fields of another assembly cannot be seen, and an abstract property is stored by subtypes, so both are taken on trust.
    private static bool HasStorage(ISymbol member) =>
        member is not IPropertySymbol { SetMethod: null, IsAbstract: false } || member.DeclaringSyntaxReferences.IsEmpty
        || FieldBehind(member) is not null
        || member.ContainingType.InstanceConstructors.Any(constructor => constructor.Parameters.Any(one => Backs(one, member))
            && constructor.DeclaringSyntaxReferences is [var syntax] && syntax.GetSyntax() is TypeDeclarationSyntax);

    private static ISymbol? FieldBehind(ISymbol property) => property.ContainingType.GetMembers().OfType<IFieldSymbol>()
        .Where(field => !field.IsStatic && (field.AssociatedSymbol.Same(property) || (Backs(field, property) && Shows(property, field))))
        .OrderBy(field => field.AssociatedSymbol is null)
        .FirstOrDefault();

    private static bool Backs(ISymbol variable, ISymbol property) =>
        variable.Name.TrimStart('_').Equals(property.Name, StringComparison.OrdinalIgnoreCase);

    // An array or a variant interface converts in more ways than are worth repeating, so only a plain mismatch is ruled out.
    private static bool Shows(ISymbol property, IFieldSymbol field) => property.ValueType() is var shown
        && (shown.WithoutNullable().Same(field.Type.WithoutNullable()) || shown.SpecialType == SpecialType.System_Object
            || shown.TypeKind == TypeKind.Interface || field.Type.Lineage().Exists(shown.Same));

    private bool Has(string attribute) => attributes.Count > 0 && attributes.Named(attribute) is not null;
}
