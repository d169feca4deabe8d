namespace MongoRepositories.Queries;

/// <summary>Shapes on the sphere that together cover a box, edges included. The server has no box there.</summary>
internal readonly struct BoxOutline(GeoPoint southWest, GeoPoint northEast)
{
    // A side along a parallel is no great circle. In steps of this many degrees it strays by 1.2 meters at most.
    private const double StepDegrees = 0.1;

    // MongoDB takes the smaller of the two areas that a ring bounds, so a piece must stay well within a hemisphere.
    // No ring may touch a pole twice.
    private const double WidestPiece = 120, HighestLatitude = 89.9999;

    // In degrees, so that rounding does not decide about a point on an edge (by 11 cm), or where two pieces meet.
    private const double Margin = 1e-6, Overlap = 1;

    public bool HasArea => southWest.Latitude < northEast.Latitude && southWest.Longitude - northEast.Longitude is not (0 or 360);

    /// <summary>A box across the 180th meridian is split there, as longitudes start again.</summary>
    public IEnumerable<List<GeoPoint>> Rings() => southWest.Longitude < northEast.Longitude
        ? Rings(southWest.Longitude, northEast.Longitude)
        : Rings(southWest.Longitude, 180).Concat(Rings(-180, northEast.Longitude));

    /// <summary>What the rings leave out around a pole that the box reaches.</summary>
    public IEnumerable<GeoCircle> Poles() => new[] { Math.Min(southWest.Latitude, 0), Math.Max(northEast.Latitude, 0) }
        .Where(latitude => Math.Abs(latitude) >= HighestLatitude)
        .Select(latitude => new GeoCircle(
            new(0, 90 * Math.Sign(latitude)),
            new(double.DegreesToRadians(90 - HighestLatitude + Margin) * Distance.EarthRadiusMeters)));

    private IEnumerable<List<GeoPoint>> Rings(double from, double to)
    {
        var pieces = (int)Math.Ceiling((to - from) / WidestPiece);
        for (var piece = 0; piece < pieces; piece++)
        {
            var west = Math.Max(double.Lerp(from, to, (double)piece / pieces) - Overlap, Math.Max(from - Margin, -180));
            var east = Math.Min(double.Lerp(from, to, (piece + 1.0) / pieces) + Overlap, Math.Min(to + Margin, 180));
            var steps = (int)Math.Ceiling((east - west) / StepDegrees);

            // The most that a great circle between two steps leaves their parallel by.
            var stray = double.RadiansToDegrees(Math.Pow(double.DegreesToRadians((east - west) / steps), 2) / 16) + Margin;
            var south = Math.Max(southWest.Latitude - stray, -HighestLatitude);
            var north = Math.Min(northEast.Latitude + stray, HighestLatitude);
            var side = Enumerable.Range(0, steps).Select(step => double.Lerp(west, east, (double)step / steps)).Append(east).ToList();
            if (south < north)
            {
                yield return
                [
                    .. side.Select(longitude => new GeoPoint(longitude, south)),
                    new(east, (south + north) / 2),
                    .. Enumerable.Reverse(side).Select(longitude => new GeoPoint(longitude, north)),
                    new(west, (south + north) / 2),
                ];
            }
        }
    }
}
