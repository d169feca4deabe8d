using System.Reflection;

namespace MongoRepositories.Mapping;

/// <summary>The attributes of types and members: first those that <c>Map</c> added, then the declared ones.</summary>
internal sealed class Annotations
{
    private readonly List<Added> _added = [];

    /// <summary>The types that <c>Map</c> was called for.</summary>
    public HashSet<Type> MappedTypes { get; } = [];

    public bool UsesDataAnnotations { get; set; }

    // The last word wins, so it goes first.
    public void Add(Type owner, string? member, Attribute attribute) => _added.Insert(0, new(owner, member, attribute));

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
        .Where(added => member is ConstructorInfo
            ? added.Owner == owner && added.Member == member.ToString()
            : added.Owner.IsAssignableFrom(owner) && added.Member == member.Name)
        .OrderBy(added => added.Owner != owner)
        .Select(added => added.Attribute);

    private IEnumerable<Attribute> DeclaredOn(Type type)
    {
        var declared = Attribute.GetCustomAttributes(type, inherit: false);
        return UsesDataAnnotations ? DataAnnotations.Translate(declared) : declared;
    }

    private sealed record Added(Type Owner, string? Member, Attribute Attribute);
}
