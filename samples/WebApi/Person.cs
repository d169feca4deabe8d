using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using MongoRepositories;

namespace WebApi;

public record Person
{
    public string? Id { get; init; }
    [Required, StringLength(100)] public required string Firstname { get; init; }
    [Required, StringLength(100)] public required string Lastname { get; init; }
    [Range(0, 150)] public int Age { get; init; }
    [EmailAddress, StringLength(254), Indexed(Unique = true, Sparse = true)] public string? Email { get; init; }
    [MaxLength(20)] public IReadOnlyList<string> Skills { get; init; } = [];
    [Version] public long Version { get; init; }
    [SoftDelete, JsonIgnore] public bool Deleted { get; init; }
}

/// <summary>What a client may write. The id, the next version and the deletion mark are the server's.</summary>
public record PersonInput
{
    [Required] public string Firstname { get; init; } = "";
    [Required] public string Lastname { get; init; } = "";
    [Range(0, 150)] public int Age { get; init; }
    public string? Email { get; init; }
    public string[]? Skills { get; init; }

    // A filter's value is trimmed, and the unique index minds letter case.
    public static string? Normalized(string? email) => email?.Trim().ToLowerInvariant();

    public Person ToPerson() => new()
    {
        Firstname = Firstname.Trim(),
        Lastname = Lastname.Trim(),
        Age = Age,
        Email = Normalized(Email),
        Skills = [.. (Skills ?? []).Where(skill => !string.IsNullOrWhiteSpace(skill)).Select(skill => skill.Trim())],
    };
}

/// <summary>New values, and the version that the client had read when it chose them.</summary>
public record PersonUpdate : PersonInput
{
    [Required] public long? Version { get; init; }
}

public interface IPersonRepository : IMongoRepository<Person, string>
{
    /// <summary>Counts the deleted too.</summary>
    [IgnoreQueryFilters(QueryFilterNames.SoftDelete)]
    Task<bool> ExistsByIdIsNotNullAsync();
}
