using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Writes a GeoJSON point. Reads that, or a legacy pair as an array or as Spring Data's <c>{ x, y }</c>.</summary>
internal sealed class GeoPointCodec : Codec<GeoPoint>
{
    private readonly byte[] _type = ElementNames.Encode("type"), _coordinates = ElementNames.Encode("coordinates");

    public override ValueKind Kind => ValueKind.Geo;

    public override GeoPoint Read(ref BsonInput input, BsonType type)
    {
        BsonInput kind = input, pair = input;
        var pairType = type;
        var isGeoJson = type == BsonType.Document && kind.TryFind(_type, out var kindType) && kind.ReadValue(kindType) == "Point"
            && pair.TryFind(_coordinates, out pairType);
        if (!isGeoJson && type == BsonType.Document)
        {
            return ReadNamedPair(ref input);
        }

        if (pairType != BsonType.Array)
        {
            return NullOrMismatch(type);
        }

        input.Skip(type);
        return pair.ReadValue(pairType) is BsonArray and [{ IsNumeric: true } longitude, { IsNumeric: true } latitude]
            ? new(longitude.ToDouble(), latitude.ToDouble())
            : throw new ValueException("its coordinates are not two numbers. For an altitude, use the driver's GeoJsonPoint");
    }

    public override BsonType Write(ref BsonOutput output, GeoPoint value) =>
        output.WriteValue(value.IsValid
            ? ToGeoJson(value)
            : throw new ValueException($"it is no position on the Earth: {GeoPoint.Ranges}"));

    // The server takes a pair's numbers in their order, whatever their names, so { y, x } would load as another point than it finds.
    private static GeoPoint ReadNamedPair(ref BsonInput input) =>
        input.ReadValue(BsonType.Document).AsBsonDocument.ToList()
            is [{ Name: "x", Value.IsNumeric: true } x, { Name: "y", Value.IsNumeric: true } y, .. [] or [{ Name: "_class" }]]
            ? new(x.Value.ToDouble(), y.Value.ToDouble())
            : throw ValueException.Mismatch(BsonType.Document, typeof(GeoPoint));

    public static BsonArray ToPair(GeoPoint point) => [point.Longitude, point.Latitude];

    public static BsonDocument ToGeoJson(GeoPoint point) => new() { { "type", "Point" }, { "coordinates", ToPair(point) } };
}
