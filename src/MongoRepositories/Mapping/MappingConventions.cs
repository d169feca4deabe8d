using System.Text.Json;

namespace MongoRepositories;

/// <summary>How a C# name is spelt in the database.</summary>
public enum NamingStyle
{
    /// <summary><c>FirstName</c> becomes <c>firstName</c>, and <c>URL</c> becomes <c>url</c>.</summary>
    CamelCase,

    /// <summary>The first letter is a capital.</summary>
    PascalCase,

    /// <summary><c>FirstName</c> becomes <c>first_name</c>.</summary>
    SnakeCase,

    /// <summary>The name is not changed.</summary>
    AsDeclared,
}

/// <summary>How enums are written. Both forms are always read.</summary>
public enum EnumStorage
{
    /// <summary>The member's name.</summary>
    Name,

    /// <summary>The member's number.</summary>
    Number,
}

/// <summary>Which documents carry a type marker.</summary>
public enum TypeMarkerMode
{
    /// <summary>Those of a subtype, and those of a class with <see cref="TypeAliasAttribute"/>.</summary>
    Subtypes,

    /// <summary>Those, and every entity, as in Spring Data.</summary>
    Entities,
}

/// <summary>The rules for whatever no attribute decides. Change a preset with <c>with</c>.</summary>
public sealed record MappingConventions
{
    /// <summary>As Spring Data: camel case, nulls left out, enums by name.</summary>
    public static MappingConventions Default { get; } = new();

    /// <summary>The documents that the plain driver writes, registered class maps and conventions included.</summary>
    public static MappingConventions Driver { get; } = new()
    {
        FollowsDriver = true,
        FieldNaming = NamingStyle.AsDeclared,
        WriteNulls = true,
        Enums = EnumStorage.Number,
        TypeMarkerField = "_t",
    };

    /// <summary>How elements are named after members.</summary>
    public NamingStyle FieldNaming { get; init; }

    /// <summary>How collections are named after classes.</summary>
    public NamingStyle CollectionNaming { get; init; }

    /// <summary>Whether a null member is written as null, rather than left out.</summary>
    public bool WriteNulls { get; init; }

    /// <summary>How enums are written.</summary>
    public EnumStorage Enums { get; init; }

    /// <summary>The element that holds the type marker.</summary>
    public string TypeMarkerField { get; init; } = "_class";

    /// <summary>Which documents carry a type marker.</summary>
    public TypeMarkerMode TypeMarkers { get; init; }

    internal bool FollowsDriver { get; private init; }
}

internal static class NamingStyles
{
    public static string Apply(this NamingStyle style, string name) => style switch
    {
        NamingStyle.CamelCase => JsonNamingPolicy.CamelCase.ConvertName(name),
        NamingStyle.SnakeCase => JsonNamingPolicy.SnakeCaseLower.ConvertName(name),
        NamingStyle.PascalCase => char.ToUpperInvariant(name[0]) + name[1..],
        _ => name,
    };
}
