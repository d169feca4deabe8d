using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Writes a GeoJSON point. Reads that, or a legacy pair as an array.</summary>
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
        if (isGeoJson ? pairType != BsonType.Array : type != BsonType.Array)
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

    public static BsonArray ToPair(GeoPoint point) => [point.Longitude, point.Latitude];

    public static BsonDocument ToGeoJson(GeoPoint point) => new() { { "type", "Point" }, { "coordinates", ToPair(point) } };
}
