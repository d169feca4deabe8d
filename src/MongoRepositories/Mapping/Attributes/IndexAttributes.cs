using System.Linq.Expressions;

namespace MongoRepositories;

/// <summary>The options that an index on one field and an index on several share.</summary>
public abstract class IndexOptionsAttribute : Attribute
{
    private protected IndexOptionsAttribute()
    {
    }

    /// <summary>The index's name; by default the server makes one from its keys.</summary>
    public string? Name { get; set; }

    /// <summary>Whether no two documents may have the same key. Documents without the field count as having null.</summary>
    public bool Unique { get; set; }

    /// <summary>Whether documents without the field are left out. With <see cref="Unique"/>, any number can be saved with null.</summary>
    public bool Sparse { get; set; }

    /// <summary>Indexes only the documents that match this filter, in the JSON of a query, on this class's properties.</summary>
    public string? PartialFilter { get; set; }

    /// <summary>
    /// How text is compared: a locale, or a collation such as <c>{ locale: 'en', strength: 2 }</c>. By default it is the collection's.
    /// Only a query with the same collation looks text up in the index.
    /// </summary>
    public string? Collation { get; set; }

    /// <summary>The partial filter, where <c>Map</c> gives it as a lambda.</summary>
    internal LambdaExpression? PartialPredicate { get; set; }

    internal bool IsPartial => PartialFilter is not null || PartialPredicate is not null;
}

/// <summary>Declares an index on a member, of an entity or of a class that is embedded in one.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter, AllowMultiple = true)]
public sealed class IndexedAttribute : IndexOptionsAttribute
{
    /// <summary>The order of the keys.</summary>
    public Direction Direction { get; set; }

    /// <summary>On a date: how long after it the server deletes the document. Negative for never.</summary>
    public int ExpireAfterSeconds { get; set; } = -1;
}

/// <summary>Declares an index on several properties: <c>[CompoundIndex("Lastname", "-Address.City")]</c>.</summary>
/// <param name="keys">Property paths, each with a minus before it if it is descending.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true)]
public sealed class CompoundIndexAttribute(params string[] keys) : IndexOptionsAttribute
{
    /// <summary>Property paths, each with a minus before it if it is descending.</summary>
    public IReadOnlyList<string> Keys => keys;
}

/// <summary>The geometry of a geospatial index.</summary>
public enum GeoIndexKind
{
    /// <summary>MongoDB's <c>2dsphere</c>, for GeoJSON and for pairs of longitude and latitude.</summary>
    Sphere,

    /// <summary>MongoDB's <c>2d</c>, for legacy pairs only.</summary>
    Flat,
}

/// <summary>Declares the index that a <c>Near</c> query needs.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class GeoSpatialIndexedAttribute : Attribute
{
    /// <summary>The index's name; by default the server makes one from its key.</summary>
    public string? Name { get; set; }

    /// <summary>The geometry.</summary>
    public GeoIndexKind Kind { get; set; }
}

/// <summary>Adds a member's text, or all the text of an embedded object, to the collection's one full-text index.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class TextIndexedAttribute : Attribute
{
    /// <summary>How much a match here counts, from 1 to 99,999.</summary>
    public int Weight { get; set; } = 1;
}

/// <summary>On an entity, gives the default language of its full-text index. On a member, says that it holds each document's own.</summary>
/// <param name="name">The default language, such as <c>spanish</c> or <c>none</c>.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class LanguageAttribute(string? name = null) : Attribute
{
    /// <summary>The default language.</summary>
    public string? Name => name;
}

/// <summary>
/// A member that the collection is sharded by, or the embedded object that holds such a field. Writes of one document then name its
/// shard, at the cost of a look-up by id. It does not shard the collection, and the id needs none.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class ShardKeyAttribute : Attribute;
