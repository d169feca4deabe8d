using System.Reflection;

namespace MongoRepositories.Mapping;

/// <summary>The attributes of types and members: first those that <c>Map</c> added, then the declared ones.</summary>
internal sealed class Annotations
{
    private readonly List<(Type Owner, string? Member, Attribute Attribute)> _added = [];

    /// <summary>The types that <c>Map</c> was called for.</summary>
    public HashSet<Type> MappedTypes { get; } = [];

    // The last word wins, so it goes first.
    public void Add(Type owner, string? member, Attribute attribute) => _added.Insert(0, (owner, member, attribute));

    /// <summary>The attributes of this very type, not of its bases.</summary>
    public IEnumerable<Attribute> Of(Type type) => _added
        .Where(added => added.Owner == type && added.Member is null)
        .Select(added => added.Attribute)
        .Concat(Attribute.GetCustomAttributes(type, inherit: false));

    public IEnumerable<Attribute> Of(Type owner, MemberInfo member) => AddedTo(owner, member).Concat(Attribute.GetCustomAttributes(member));

    public IEnumerable<Attribute> AddedTo(Type owner, MemberInfo member) => _added
        .Where(added => member is ConstructorInfo
            ? added.Owner == owner && added.Member == member.ToString()
            : added.Owner.IsAssignableFrom(owner) && added.Member == member.Name)
        .OrderBy(added => added.Owner != owner)
        .Select(added => added.Attribute);
}
