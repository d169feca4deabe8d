using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Signatures;

namespace MongoRepositories.Analyzers;

/// <summary>What a registration, which the compiler cannot see, is taken to have changed.</summary>
internal enum Assumption
{
    /// <summary>Nothing.</summary>
    Defaults,

    /// <summary><c>Map</c> stores every member that could be stored.</summary>
    AllMembers,

    /// <summary>That too, enums are stored as numbers, and a type that may have a converter is stored as text.</summary>
    ConvertedToText,

    /// <summary>The same, but such a type is stored as whatever suits.</summary>
    ConvertedToAnything,
}

/// <summary>How types would be stored, under one assumption.</summary>
internal sealed class SymbolMapping(SymbolTypes types, Assumption assumption)
{
    private readonly ConcurrentDictionary<SymbolType, SymbolValue> _values = [];

    public SymbolTypes Types => types;

    public Assumption Assumption => assumption;

    public SymbolValue Of(ITypeSymbol type) => _values.GetOrAdd(types.Of(type), view => new(view, KindOf(view), this));

    /// <summary>An entity. If its id cannot be seen, then <c>Map</c> or a subtype gives it the one that the repository declares.</summary>
    public SymbolValue Entity(ITypeSymbol type, ITypeSymbol id) =>
        Of(type) is { Kind: ValueKind.Document, SureId: not null } known
            ? known
            : new(types.Of(type), ValueKind.Document, this) { AssumedId = id };

    /// <summary>A value whose serializer is its own, so that only its shape is known.</summary>
    public SymbolValue Opaque(ITypeSymbol type) =>
        new(types.Of(type), assumption == Assumption.ConvertedToText ? KindOf(types.Of(type)) : ValueKind.Any, this);

    private ValueKind KindOf(SymbolType view)
    {
        var type = types.Of(view.Symbol.WithoutNullable());
        var kind = DefaultKindOf(type);
        return assumption < Assumption.ConvertedToText || type.IsNumber() || type.Symbol.SpecialType == SpecialType.System_DateTime ? kind
            : type.IsEnum ? ValueKind.Scalar
            : type.FullName is KnownTypes.String or KnownTypes.Boolean ? kind
            : kind == ValueKind.Collection && (type.IsArray || type.Symbol.IsFramework()) ? kind
            : assumption == Assumption.ConvertedToAnything ? ValueKind.Any
            : kind == ValueKind.Geo || type.FullName is "System.Object" or "System.TimeSpan" ? kind
            : ValueKind.Text;
    }

    private static ValueKind DefaultKindOf(SymbolType type) => type.FullName switch
    {
        KnownTypes.String or "System.Uri" or "System.Version" or "System.Globalization.CultureInfo" or "System.Net.IPAddress"
            or "System.Net.IPEndPoint" => ValueKind.Text,
        KnownTypes.Boolean => ValueKind.Boolean,
        "System.Object" or "System.Dynamic.ExpandoObject" => ValueKind.Any,
        "MongoRepositories.GeoPoint" => ValueKind.Geo,
        "MongoDB.Bson.ObjectId" or "MongoDB.Bson.Decimal128" => ValueKind.Scalar,
        _ when type.IsEnum => HasSerializer(type.Symbol) ? ValueKind.Any : ValueKind.Text,
        _ when type.IsBinary() || type.IsSimple() => ValueKind.Scalar,
        var name when name.StartsWith("MongoDB.Driver.GeoJsonObjectModel.", StringComparison.Ordinal) => ValueKind.Geo,
        var name when name.StartsWith("MongoDB.", StringComparison.Ordinal) => ValueKind.Any,
        _ when type.Symbol.TypeKind is TypeKind.Error or TypeKind.TypeParameter || HasSerializer(type.Symbol) => ValueKind.Any,
        _ when type.ItemType is not null => type.IsStoredWhole() && IsDictionary(type.Symbol) ? ValueKind.Dictionary : ValueKind.Collection,

        // The driver has a serializer for some of the rest, and the others need a converter.
        _ when type.Symbol is not INamedTypeSymbol || type.Symbol.IsFramework() => ValueKind.Any,
        _ => ValueKind.Document,
    };

    private static bool HasSerializer(ITypeSymbol type) => type.GetAttributes().Named("BsonSerializerAttribute") is not null;

    private static bool IsDictionary(ITypeSymbol type) =>
        type.AllInterfaces.Append(type).Any(face => face.MetadataName is "IDictionary`2" or "IReadOnlyDictionary`2");
}
