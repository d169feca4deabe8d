using System.Globalization;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore;

/// <summary>Writes the versions of an entity as entity tags, and reads them back.</summary>
internal sealed class VersionTags(StoredMember version)
{
    private const string NoVersion = "none";

    /// <summary>Null if the entity has no version.</summary>
    public static VersionTags? For<T>(IServiceProvider services) =>
        services.GetMongoMembers<T>().FirstOrDefault(member => member.Attributes.OfType<VersionAttribute>().Any()) is { } member
            ? new(member)
            : null;

    public string Of(object entity) => Format(version.GetValue(entity));

    /// <summary>The versions that have exactly these tags.</summary>
    public List<object?> VersionsOf(IfMatch ifMatch) =>
        [.. ifMatch.Tags.SelectMany(tag => Parse(tag.Trim('"')).Where(candidate => Format(candidate) == tag))];

    private static string Format(object? value) => value switch
    {
        null or byte[] { Length: 0 } => $"\"{NoVersion}\"",
        byte[] bytes => $"\"{Convert.ToHexStringLower(bytes)}\"",
        _ => string.Create(CultureInfo.InvariantCulture, $"\"{value}\""),
    };

    private IEnumerable<object?> Parse(string text)
    {
        var type = Nullable.GetUnderlyingType(version.Type) ?? version.Type;
        if (text == NoVersion && (type != version.Type || !type.IsValueType))
        {
            yield return null;
        }
        else if (type == typeof(byte[]) && text.Length % 2 == 0 && text.All(char.IsAsciiHexDigit))
        {
            yield return Convert.FromHexString(text);
        }
        else if (type == typeof(int) && int.TryParse(text, CultureInfo.InvariantCulture, out var small))
        {
            yield return small;
        }
        else if (type == typeof(long) && long.TryParse(text, CultureInfo.InvariantCulture, out var large))
        {
            yield return large;
        }
    }
}
