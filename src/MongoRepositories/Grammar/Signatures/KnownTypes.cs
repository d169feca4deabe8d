namespace MongoRepositories.Grammar.Signatures;

/// <summary>Recognises types by name, since the grammar references neither the driver nor the rest of the library.</summary>
internal static class KnownTypes
{
    public const string Boolean = "System.Boolean";
    public const string String = "System.String";
    public const string Interval = "MongoRepositories.Interval`1";
    public const string Distance = "MongoRepositories.Distance";

    private const string GeoJson = "MongoDB.Driver.GeoJsonObjectModel.GeoJson";

    public static ITypeView WithoutNullable(this ITypeView type) => type.FullName == "System.Nullable`1" ? type.TypeArguments[0] : type;

    public static bool IsNumber(this ITypeView type) => type.WithoutNullable().FullName
        is "System.Byte" or "System.SByte" or "System.Int16" or "System.UInt16" or "System.Int32" or "System.UInt32"
        or "System.Int64" or "System.UInt64" or "System.Single" or "System.Double" or "System.Decimal";

    /// <summary>A single value, which cannot be a projection.</summary>
    public static bool IsSimple(this ITypeView type) => type.IsNumber() || type.WithoutNullable().IsEnum || type.WithoutNullable().FullName
        is String or Boolean or "System.Char" or "System.Guid" or "System.DateTime" or "System.DateTimeOffset" or "System.DateOnly"
        or "System.TimeOnly" or "System.TimeSpan" or "MongoDB.Bson.ObjectId" or "MongoDB.Bson.Decimal128";

    public static bool IsPattern(this ITypeView type) =>
        type.FullName is "System.Text.RegularExpressions.Regex" or "MongoDB.Bson.BsonRegularExpression";

    public static bool IsPoint(this ITypeView type) => type.FullName is "MongoRepositories.GeoPoint" or GeoJson + "Point`1";

    public static bool IsShape(this ITypeView type) => type.FullName
        is "MongoRepositories.GeoCircle" or "MongoRepositories.GeoBox" or "MongoRepositories.GeoPolygon"
        or GeoJson + "Geometry`1" or GeoJson + "Polygon`1" or GeoJson + "MultiPolygon`1" or GeoJson + "GeometryCollection`1"
        or GeoJson + "Point`1" or GeoJson + "MultiPoint`1" or GeoJson + "LineString`1" or GeoJson + "MultiLineString`1";

    public static bool IsBinary(this ITypeView type) => type.IsArray && type.ItemType?.FullName == "System.Byte";

    /// <summary>Can be enumerated, but is stored as one value: binary data, a dictionary or a raw document.</summary>
    public static bool IsStoredWhole(this ITypeView type) =>
        type.IsBinary() || type.ItemType?.FullName is "System.Collections.Generic.KeyValuePair`2" or "MongoDB.Bson.BsonElement";

    /// <summary>Holds text that can be matched. An enum that is stored by name does not: only its members are valid.</summary>
    public static bool IsText(this IValueView value) =>
        value.Kind == ValueKind.Any || (value.Kind == ValueKind.Text && !value.Type.WithoutNullable().IsEnum);
}
