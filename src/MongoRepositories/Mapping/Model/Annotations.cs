using System.Reflection;

namespace MongoRepositories.Mapping;

/// <summary>The attributes of types and members: first those that <c>Map</c> added, then the declared ones.</summary>
internal sealed class Annotations
{
    private readonly List<Added> _added = [];
    private readonly Dictionary<(Type Owner, string Name), Attribute> _onParameters = [];

    /// <summary>The types that <c>Map</c> was called for.</summary>
    public HashSet<Type> MappedTypes { get; } = [];

    public bool UsesDataAnnotations { get; set; }

    /// <param name="owner">The type that was mapped.</param>
    /// <param name="member">The member's name; null for the type itself.</param>
    /// <param name="attribute">What to add.</param>
    /// <param name="marks">Tells which member of a class is meant, where the name alone does not.</param>
    public void Add(Type owner, string? member, Attribute attribute, Func<Type, MemberInfo, bool>? marks = null)
    {
        // The last word wins, so it goes first. Former names all hold, and are tried in the order given.
        var place = attribute is FormerNameAttribute ? _added.Count : 0;
        _added.Insert(place, new(owner, member, attribute, marks));
    }

    public void AddToParameter(Type owner, string name, Attribute attribute) => _onParameters[(owner, name)] = attribute;

    /// <summary>The members on which <c>Map</c> has put an attribute, with the types that it was called for.</summary>
    public IEnumerable<(Type Owner, string Member)> MappedWith<TAttribute>() =>
        _added.Where(added => added is { Attribute: TAttribute, Member: not null }).Select(added => (added.Owner, added.Member!));

    public IEnumerable<Attribute> Of(Type owner, ParameterInfo parameter) =>
        _onParameters.TryGetValue((owner, parameter.Name ?? ""), out var added) ? [added] : parameter.GetCustomAttributes();

    /// <summary>The attributes of this very type, not of its bases.</summary>
    public IEnumerable<Attribute> Of(Type type) => _added.Count == 0 ? DeclaredOn(type) : _added
        .Where(added => added.Owner == type && added.Member is null)
        .Select(added => added.Attribute)
        .Concat(DeclaredOn(type));

    /// <summary>The attributes of a type, then those of its bases and its interfaces.</summary>
    public IEnumerable<Attribute> WithInherited(Type type) => Reflect.Lineage(type).Union(type.GetInterfaces()).SelectMany(Of);

    public IEnumerable<Attribute> Of(Type owner, MemberInfo member) => AddedTo(owner, member).Concat(DeclaredOn(owner, member));

    public IEnumerable<Attribute> DeclaredOn(Type owner, MemberInfo member)
    {
        var declared = Attribute.GetCustomAttributes(member);
        return UsesDataAnnotations ? DataAnnotations.Translate(owner, member, declared) : declared;
    }

    public IEnumerable<Attribute> AddedTo(Type owner, MemberInfo member) => _added.Count == 0 ? [] : _added
        .Where(added => added.Owner.IsAssignableFrom(owner) && (added.Marks?.Invoke(owner, member) ?? added.Member == member.Name))
        .OrderBy(added => added.Owner != owner)
        .Select(added => added.Attribute);

    private IEnumerable<Attribute> DeclaredOn(Type type)
    {
        var declared = Attribute.GetCustomAttributes(type, inherit: false);
        return UsesDataAnnotations ? DataAnnotations.Translate(declared) : declared;
    }

    private sealed record Added(Type Owner, string? Member, Attribute Attribute, Func<Type, MemberInfo, bool>? Marks);
}
