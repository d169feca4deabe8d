namespace MongoRepositories;

/// <summary>Names the collection of a class. Its subclasses share a collection that is named here.</summary>
/// <param name="collection">The name; without it, the convention gives one.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface)]
public sealed class DocumentAttribute(string? collection = null) : Attribute
{
    /// <summary>The name of the collection.</summary>
    public string? Collection => collection;
}

/// <summary>Gives a class the type marker that its documents carry, so that the class can be renamed.</summary>
/// <param name="alias">The stored text.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class TypeAliasAttribute(string alias) : Attribute
{
    /// <summary>The stored text.</summary>
    public string Alias => alias;
}

/// <summary>Stores a member as <c>_id</c>. A member named <c>Id</c> needs no attribute.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class IdAttribute : Attribute;

/// <summary>Names the element of a member, and stores one that is not public. On a constructor parameter: which element feeds it.</summary>
/// <param name="name">The stored name.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class FieldAttribute(string name) : Attribute
{
    /// <summary>The stored name.</summary>
    public string Name => name;
}

/// <summary>Names an element that a member was stored as before. It is read and queried too, and <c>Save</c> moves it.</summary>
/// <param name="name">The former stored name.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter, AllowMultiple = true)]
public sealed class FormerNameAttribute(string name) : Attribute
{
    /// <summary>The former stored name.</summary>
    public string Name => name;
}

/// <summary>Keeps a member out of the document.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class TransientAttribute : Attribute;

/// <summary>Chooses the constructor, or static factory method, that creates objects from documents.</summary>
[AttributeUsage(AttributeTargets.Constructor | AttributeTargets.Method)]
public sealed class PersistenceConstructorAttribute : Attribute;

/// <summary>Stores another entity, or a collection of them, as <c>{ $ref, $id }</c>, and loads it with its owner.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class DBRefAttribute : Attribute;

/// <summary>Stores another entity, or a collection of them, as the bare id, and loads it with its owner.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class DocumentReferenceAttribute : Attribute;

/// <summary>Fills a <c>double</c> member with the relevance of a full-text match. The member is never written.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class TextScoreAttribute : Attribute;
