using System.Globalization;
using System.Text.Json.Serialization;

namespace MongoRepositories;

/// <summary>A length over the Earth's surface.</summary>
public readonly record struct Distance : IComparable<Distance>
{
    /// <summary>The radius that MongoDB takes the Earth to have.</summary>
    internal const double EarthRadiusMeters = 6_378_100;

    private const double MetersPerMile = 1609.344;

    /// <summary>Creates a distance of zero meters or more.</summary>
    [JsonConstructor]
    public Distance(double meters) => Meters = double.IsFinite(meters) && meters >= 0
        ? meters
        : throw new ArgumentOutOfRangeException(nameof(meters), "A distance must be a finite number, and not negative.");

    /// <summary>The length in meters.</summary>
    public double Meters { get; }

    /// <summary>The length in kilometers.</summary>
    public double Kilometers => Meters / 1000;

    /// <summary>The length in statute miles.</summary>
    public double Miles => Meters / MetersPerMile;

    internal double Radians => Meters / EarthRadiusMeters;

    /// <summary>So many meters.</summary>
    public static Distance FromMeters(double value) => new(value);

    /// <summary>So many kilometers.</summary>
    public static Distance FromKilometers(double value) => new(value * 1000);

    /// <summary>So many statute miles.</summary>
    public static Distance FromMiles(double value) => new(value * MetersPerMile);

    /// <summary>Whether the first is shorter.</summary>
    public static bool operator <(Distance left, Distance right) => left.Meters < right.Meters;

    /// <summary>Whether the first is no longer.</summary>
    public static bool operator <=(Distance left, Distance right) => left.Meters <= right.Meters;

    /// <summary>Whether the first is longer.</summary>
    public static bool operator >(Distance left, Distance right) => left.Meters > right.Meters;

    /// <summary>Whether the first is no shorter.</summary>
    public static bool operator >=(Distance left, Distance right) => left.Meters >= right.Meters;

    /// <inheritdoc/>
    public int CompareTo(Distance other) => Meters.CompareTo(other.Meters);

    /// <inheritdoc/>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Kilometers:0.###} km");
}
