using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>An entity or one of its values, as a mapping would store it. Its parts are found when a name first reaches them.</summary>
internal sealed class SymbolValue(SymbolType type, ValueKind kind, SymbolMapping mapping) : IValueView
{
    public ITypeView Type => type;

    public ITypeSymbol Symbol => type.Symbol.WithoutNullable();

    public ValueKind Kind => kind;

    public ITypeSymbol? AssumedId { get; init; }

    public IValueView? Item => kind == ValueKind.Collection ? field ??= mapping.Of(ItemSymbol!) : null;

    /// <summary>The values of a dictionary.</summary>
    public SymbolValue? Entry => kind == ValueKind.Dictionary ? mapping.Of(((INamedTypeSymbol)ItemSymbol!).TypeArguments[1]) : null;

    /// <summary>What is left when collections are stepped through, as far as a type that is a collection of itself allows.</summary>
    public SymbolValue Leaf => Enumerable.Range(0, 8).Aggregate(this, (value, _) => (SymbolValue?)value.Item ?? value);

    // Threads share this value, and must all get the same list, as the id is told from the others by reference.
    public IReadOnlyList<StoredMember> Members =>
        field ?? LazyInitializer.EnsureInitialized(ref field, () => HasMembers ? StoredMember.Of(Symbol) : [])!;

    public StoredMember? Id => field ??= StoredMember.IdAmong(Members);

    /// <summary>The id, unless it depends on whether <c>[Key]</c> is honoured.</summary>
    public StoredMember? SureId => Id is { IsMarkedAsId: true } or { IsKey: true, Name: nameof(Id) } || !Members.Any(one => one.IsKey)
        ? Id
        : null;

    public IReadOnlyList<IPropertyView> Properties => field ??= FindProperties();

    /// <summary>Members may be out of sight: the private ones of another assembly, or those of a missing base.</summary>
    public bool HidesMembers =>
        Symbol.Lineage().Exists(owner => owner.TypeKind != TypeKind.Interface && owner.DeclaringSyntaxReferences.IsEmpty);

    // A type that may have a converter may as well have none.
    private bool HasMembers => kind == ValueKind.Document
        || (kind is ValueKind.Any or ValueKind.Text && !Symbol.IsFramework() && !type.IsEnum && ItemSymbol is null);

    private ITypeSymbol? ItemSymbol => mapping.Types.Of(Symbol).ItemType is { } item ? SymbolType.SymbolOf(item) : null;

    private List<IPropertyView> FindProperties()
    {
        List<IPropertyView> properties =
        [
            .. Members.Where(member => mapping.Assumption != Assumption.Defaults || member.IsStoredByDefault)
                .OrderBy(member => member != Id)
                .Select(member => new SymbolProperty(member.Name, member.Type, member, mapping) { IsId = member == Id }),
        ];
        var isNamedId = Id is not null && Id.Name.Equals(nameof(Id), StringComparison.OrdinalIgnoreCase);
        if ((AssumedId ?? Id?.Type) is { } id && !isNamedId && !properties.Exists(property => property.Name == nameof(Id)))
        {
            properties.Add(new SymbolProperty(nameof(Id), id, Id, mapping) { IsId = true });
        }

        return properties;
    }
}

/// <summary>A stored property. It has no member when it is an id that is only assumed.</summary>
internal sealed class SymbolProperty(string name, ITypeSymbol type, StoredMember? member, SymbolMapping mapping) : IPropertyView
{
    private readonly bool _isReference = member?.IsReference == true;

    public string Name => name;

    public bool IsId { get; init; }

    public string? GivenName => member?.GivenName ?? member?.ColumnName;

    public IValueView Value => field ??= member?.HasOwnSerializer == true ? Serialized() : mapping.Of(type);

    // An id that cannot be seen may be of any type.
    public ITypeView? ReferencedId => _isReference
        ? mapping.Types.Of(((SymbolValue)Value).Leaf.SureId?.Type ?? mapping.Types.Object)
        : null;

    // A string stays text or becomes an ObjectId, and a bool stays a bool, so their arguments can still be checked.
    private SymbolValue Serialized() => type.WithoutNullable().SpecialType is SpecialType.System_String or SpecialType.System_Boolean
        ? mapping.Of(type)
        : mapping.Opaque(type);
}
