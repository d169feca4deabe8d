using MongoDB.Bson;
using MongoRepositories.Execution;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>The Within keyword. Every shape is on the sphere, so GeoJSON and legacy pairs give the same answers.</summary>
internal sealed class WithinCondition(string field, int parameter, MethodSignature method) : Condition
{
    // A side along a parallel is no great circle. In steps of this many degrees it strays by about a meter at most.
    private const double StepDegrees = 0.1;

    // The server takes the smaller of the two areas that a ring bounds, and no ring may touch a pole twice.
    private const double WidestPiece = 90, HighestLatitude = 89.9999;

    public override ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments, Call call) =>
        new(method.Required(arguments[parameter], parameter) switch
        {
            GeoCircle circle => Within("$centerSphere", new BsonArray { GeoPointCodec.ToPair(Checked(circle.Center)), Math.Min(circle.Radius.Radians, Math.PI) }),
            GeoPolygon polygon => WithinRing([.. polygon.Points.Select(Checked)]),
            GeoBox box => WithinBox(Checked(box.SouthWest), Checked(box.NorthEast)),
            var geometry => Within("$geometry", store.Scope.Model.Mapping.CodecFor(geometry.GetType()).ToBsonValue(geometry)),
        });

    public static GeoPoint Checked(GeoPoint point, MethodSignature method, int parameter) =>
        point.IsValid ? point : throw new ArgumentOutOfRangeException(method.NameOf(parameter), $"{method} was given no position on the Earth: {GeoPoint.Ranges}.");

    private GeoPoint Checked(GeoPoint point) => Checked(point, method, parameter);

    private BsonDocument Within(string kind, BsonValue shape) => Conditions.Test(field, "$geoWithin", new BsonDocument(kind, shape));

    private BsonDocument WithinRing(List<GeoPoint> corners) => Within("$geometry", new BsonDocument
    {
        { "type", "Polygon" },
        { "coordinates", new BsonArray { new BsonArray(corners.Append(corners[0]).Select(GeoPointCodec.ToPair)) } },
    });

    private BsonDocument WithinBox(GeoPoint southWest, GeoPoint northEast)
    {
        var (south, north) = (Math.Max(southWest.Latitude, -HighestLatitude), Math.Min(northEast.Latitude, HighestLatitude));
        var width = northEast.Longitude - southWest.Longitude + (northEast.Longitude < southWest.Longitude ? 360 : 0);
        if (south >= north || width == 0)
        {
            throw new ArgumentException($"{method} was given a box with no area. Give its south-west corner first, then its north-east one.", method.NameOf(parameter));
        }

        var pieces = (int)Math.Ceiling(width / WidestPiece);
        var steps = (int)Math.Ceiling(width / pieces / StepDegrees);
        return Filters.Or([.. Enumerable.Range(0, pieces).Select(piece =>
        {
            var side = Enumerable.Range(piece * steps, steps + 1)
                .Select(step => southWest.Longitude + (width * step / (pieces * steps)))
                .Select(longitude => longitude > 180 ? longitude - 360 : longitude)
                .ToList();
            return WithinRing(
            [
                .. side.Select(longitude => new GeoPoint(longitude, south)),
                new(side[^1], (south + north) / 2),
                .. Enumerable.Reverse(side).Select(longitude => new GeoPoint(longitude, north)),
                new(side[0], (south + north) / 2),
            ]);
        })]);
    }
}
