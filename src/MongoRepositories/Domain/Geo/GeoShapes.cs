namespace MongoRepositories;

/// <summary>A position on the Earth, stored as a GeoJSON point.</summary>
/// <param name="Longitude">Degrees east, from -180 to 180.</param>
/// <param name="Latitude">Degrees north, from -90 to 90.</param>
public readonly record struct GeoPoint(double Longitude, double Latitude)
{
    internal const string Ranges = "a longitude goes first and is from -180 to 180, and a latitude is from -90 to 90";

    internal bool IsValid => Longitude is >= -180 and <= 180 && Latitude is >= -90 and <= 90;
}

/// <summary>All that is within a distance of a point.</summary>
/// <param name="Center">The point.</param>
/// <param name="Radius">The distance.</param>
public sealed record GeoCircle(GeoPoint Center, Distance Radius);

/// <summary>All that is between two longitudes and two latitudes. If its west is east of its east, it crosses the 180th meridian.</summary>
/// <param name="SouthWest">The lower left corner.</param>
/// <param name="NorthEast">The upper right corner.</param>
public sealed record GeoBox(GeoPoint SouthWest, GeoPoint NorthEast);

/// <summary>All that is inside a ring of points, which are joined by the shortest way over the Earth.</summary>
public sealed class GeoPolygon : IEquatable<GeoPolygon>
{
    /// <summary>Creates a polygon of at least three corners. The first need not be repeated at the end.</summary>
    public GeoPolygon(params IReadOnlyList<GeoPoint> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        Points = points.Distinct().Count() >= 3
            ? [.. points[0] == points[^1] ? points.SkipLast(1) : points]
            : throw new ArgumentException("A polygon needs at least three different corners.", nameof(points));
    }

    /// <summary>The corners, in order.</summary>
    public IReadOnlyList<GeoPoint> Points { get; }

    /// <inheritdoc/>
    public bool Equals(GeoPolygon? other) => other is not null && Points.SequenceEqual(other.Points);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as GeoPolygon);

    /// <inheritdoc/>
    public override int GetHashCode() => Points.Aggregate(0, HashCode.Combine);
}

/// <summary>A match of a <c>Near</c> query, and how far it is from the point.</summary>
/// <param name="Content">The match.</param>
/// <param name="Distance">How far it is.</param>
public sealed record GeoResult<T>(T Content, Distance Distance);
