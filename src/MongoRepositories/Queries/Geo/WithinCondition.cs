using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>The Within keyword. Every shape is on the sphere, so GeoJSON and legacy pairs give the same answers.</summary>
internal sealed class WithinCondition(string field, int parameter, MethodSignature method) : Condition
{
    public override ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments) =>
        new(method.Required(arguments[parameter], parameter) switch
        {
            GeoCircle circle => WithinCircle(Checked(circle.Center), circle.Radius),
            GeoPolygon polygon => WithinRing([.. polygon.Points.Select(Checked)]),
            GeoBox box => WithinBox(Checked(box.SouthWest), Checked(box.NorthEast)),
            var geometry => Within("$geometry", store.Call.Mapping.CodecFor(geometry.GetType()).ToBsonValue(geometry)),
        });

    public static GeoPoint Checked(GeoPoint point, MethodSignature method, int parameter) => point.IsValid
        ? point
        : throw new ArgumentOutOfRangeException(
            method.NameOf(parameter), $"{method} was given no position on the Earth: {GeoPoint.Ranges}.");

    private GeoPoint Checked(GeoPoint point) => Checked(point, method, parameter);

    private BsonDocument Within(string kind, BsonValue shape) => Conditions.Test(field, "$geoWithin", new BsonDocument(kind, shape));

    private BsonDocument WithinRing(List<GeoPoint> corners) => Within("$geometry", new BsonDocument
    {
        { "type", "Polygon" },
        { "coordinates", new BsonArray { new BsonArray(corners.Append(corners[0]).Select(GeoPointCodec.ToPair)) } },
    });

    private BsonDocument WithinCircle(GeoPoint center, Distance radius) =>
        Within("$centerSphere", new BsonArray { GeoPointCodec.ToPair(center), Math.Min(radius.Radians, Math.PI) });

    private BsonDocument WithinBox(GeoPoint southWest, GeoPoint northEast)
    {
        var box = new BoxOutline(southWest, northEast);
        return box.HasArea
            ? BsonFilter.Or([.. box.Rings().Select(WithinRing), .. box.Poles().Select(pole => WithinCircle(pole.Center, pole.Radius))])
            : throw new ArgumentException(
                $"{method} was given a box with no area. Give its south-west corner first, then its north-east one.",
                method.NameOf(parameter));
    }
}
