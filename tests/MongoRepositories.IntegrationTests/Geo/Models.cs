using MongoDB.Driver.GeoJsonObjectModel;

namespace MongoRepositories.IntegrationTests.Geo;

/// <summary>One position in each form that can be stored.</summary>
public record Place(
    int Id,
    string Kind,
    [GeoSpatialIndexed] GeoPoint Point,
    [GeoSpatialIndexed] double[] Pair,
    [GeoSpatialIndexed(Kind = GeoIndexKind.Flat)] double[] Flat,
    [GeoSpatialIndexed] GeoJsonPoint<GeoJson2DGeographicCoordinates> Json)
{
    public static Place At(int id, double longitude, double latitude, string kind = "inn") => new(
        id, kind, new(longitude, latitude), [longitude, latitude], [longitude, latitude], new(new(longitude, latitude)));
}

internal static class Earth
{
    /// <summary>By the haversine formula, on the mean radius.</summary>
    public static double Kilometers(GeoPoint from, GeoPoint to)
    {
        var (one, other) = (double.DegreesToRadians(from.Latitude), double.DegreesToRadians(to.Latitude));
        var across = double.DegreesToRadians(to.Longitude - from.Longitude);
        var haversine = Math.Pow(Math.Sin((other - one) / 2), 2) + (Math.Cos(one) * Math.Cos(other) * Math.Pow(Math.Sin(across / 2), 2));
        return 2 * 6371.0088 * Math.Asin(Math.Sqrt(haversine));
    }
}
