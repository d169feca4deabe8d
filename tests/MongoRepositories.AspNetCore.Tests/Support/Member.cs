using System.Text.Json.Serialization;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.AspNetCore.Tests.Support;

public enum Level
{
    Basic,
    Silver,
    [JsonStringEnumMemberName("top-tier")] Gold,
}

/// <summary>Stored through a converter, and without an == operator.</summary>
public readonly struct Badge(string code)
{
    public string Code { get; } = code;

    public static bool TryParse(string text, out Badge badge)
    {
        badge = new(text.ToUpperInvariant());
        return text.Length == 2;
    }
}

public record Home(string City);

public record Member
{
    public string? Id { get; init; }
    [Indexed(Unique = true)] public string Name { get; init; }
    [Field("last_name")] public string? Lastname { get; init; }
    public int Age { get; init; }
    public int? Rank { get; init; }
    public Level Level { get; init; }
    public List<Level> Earlier { get; init; } = [];
    public string[] Tags { get; init; } = [];
    public Home? Home { get; init; }
    public List<Home> Visited { get; init; } = [];
    public DateTime Joined { get; init; }
    public DateTimeOffset? Seen { get; init; }
    public DateOnly Born { get; init; }
    public decimal Fee { get; init; }
    public double Height { get; init; }
    public bool Active { get; init; }
    public Guid Card { get; init; }
    [JsonIgnore] public ObjectId Import { get; init; }
    [JsonIgnore] public Badge Badge { get; init; } = new("NO");
    [JsonIgnore] public string? PasswordHash { get; init; }
    [JsonIgnore] public bool Hidden { get; init; }
    [BsonIgnore] public string? Nickname { get; init; }
    [Version] public long Version { get; init; }
}

public interface IMemberRepository : IMongoRepository<Member, string>
{
    Task<Slice<Member>> FindByAgeGreaterThanAsync(int age, PageRequest page);
}
