namespace MongoRepositories.Grammar;

/// <summary>What a stored value is, as far as keywords care.</summary>
internal enum ValueKind
{
    /// <summary>Nothing is known (<c>object</c>, <c>BsonValue</c>), so every keyword is allowed.</summary>
    Any,

    /// <summary>Stored as text: strings, and types that a converter turns into one.</summary>
    Text,
    Boolean,

    /// <summary>Any other single value: numbers, dates, enums, ids, binary data.</summary>
    Scalar,
    Document,
    Collection,
    Dictionary,

    /// <summary>A GeoJSON value. A collection of numbers can be a legacy pair, so geo keywords take that too.</summary>
    Geo,
}

/// <summary>An entity or one of its values, as the mapping stores it.</summary>
internal interface IValueView
{
    /// <summary>The declared type, which may be a <c>Nullable&lt;T&gt;</c>.</summary>
    ITypeView Type { get; }

    ValueKind Kind { get; }

    /// <summary>The items of a collection.</summary>
    IValueView? Item { get; }

    /// <summary>The stored properties of a document; empty for every other kind.</summary>
    IReadOnlyList<IPropertyView> Properties { get; }
}

/// <summary>A stored property.</summary>
internal interface IPropertyView
{
    /// <summary>The C# name.</summary>
    string Name { get; }

    IValueView Value { get; }

    bool IsId { get; }

    /// <summary>For a reference to other entities, or a list of them, the type of their id: an argument may be either.</summary>
    ITypeView? ReferencedId { get; }
}
