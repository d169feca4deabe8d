using MongoRepositories.Mapping;

namespace MongoRepositories;

/// <summary>A property or field of a class, as the mapping stores it.</summary>
public sealed class StoredMember
{
    private readonly MemberModel _member;

    internal StoredMember(MemberModel member) => _member = member;

    /// <summary>Its name in C#.</summary>
    public string Name => _member.Name;

    /// <summary>Its type.</summary>
    public Type Type => _member.Type;

    /// <summary>Its attributes, with those that the builder's calls stand for.</summary>
    public IReadOnlyList<Attribute> Attributes => _member.Attributes;

    /// <summary>Its value in an object of the class.</summary>
    public object? GetValue(object owner)
    {
        ArgumentNullException.ThrowIfNull(owner);
        return _member.Get(owner);
    }
}
