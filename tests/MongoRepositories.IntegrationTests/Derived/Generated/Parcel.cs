namespace MongoRepositories.IntegrationTests.Derived.Generated;

public sealed record Parcel(
    int Id,
    string Name,
    [Field("ref")] string Reference,
    int Rank,
    long? Grams,
    decimal? Price,
    DateTime? Due,
    bool? Fragile,
    Colour? Colour,
    List<string> Tags,
    List<int> Sizes,
    Place Origin,
    List<Place> Stops);

public sealed record Place(string City, int? Floor, Region Region, List<string> Docks);

public sealed record Region(string Code);

public enum Colour { Red, Green, Blue }
