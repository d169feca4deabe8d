using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization;
using MongoDB.Bson;
using MongoRepositories.Domain;

namespace MongoRepositories;

/// <summary>A place between two rows of a sorted result, and the direction to read in. In JSON it is its token.</summary>
[JsonConverter(typeof(TokenConverter))]
public sealed class ScrollPosition : IEquatable<ScrollPosition>
{
    internal ScrollPosition(bool isBackward, uint sortHash, IReadOnlyList<BsonValue> keys) =>
        (IsBackward, SortHash, Keys) = (isBackward, sortHash, keys);

    /// <summary>Gives the first rows.</summary>
    public static ScrollPosition Start { get; } = new(isBackward: false, 0, []);

    /// <summary>Gives the last rows.</summary>
    public static ScrollPosition End { get; } = new(isBackward: true, 0, []);

    internal bool IsBackward { get; }

    internal uint SortHash { get; }

    /// <summary>The sort keys of the row next to it; none at either end. A token may have <see cref="ShortenedKeys"/>.</summary>
    internal IReadOnlyList<BsonValue> Keys { get; }

    /// <summary>Reads what <see cref="ToToken"/> wrote.</summary>
    /// <exception cref="FormatException">The token is damaged.</exception>
    public static ScrollPosition Parse(string token)
    {
        ArgumentNullException.ThrowIfNull(token);
        return ScrollTokens.Read(token) ?? throw new FormatException(
            $"The scroll token is damaged, or longer than {ScrollTokens.LongestToken} characters. "
            + "Pass it on exactly as it was given, or start again without one.");
    }

    /// <summary>Reads what <see cref="ToToken"/> wrote. False if the token is damaged.</summary>
    public static bool TryParse([NotNullWhen(true)] string? token, [NotNullWhen(true)] out ScrollPosition? position) =>
        (position = token is null ? null : ScrollTokens.Read(token)) is not null;

    /// <summary>Text that is safe in a URL. It holds one row's sort keys, neither encrypted nor signed.</summary>
    public string ToToken() => ScrollTokens.Write(this, ScrollTokens.LongestToken);

    /// <summary>
    /// The same for a link. Where <see cref="ToToken"/> would give more than 1,024 characters, it holds only the start of each long key,
    /// and reading from it first looks up the rest.
    /// </summary>
    public string ToShortToken() => ScrollTokens.Write(this, ScrollTokens.LongestShortToken);

    /// <inheritdoc/>
    public bool Equals(ScrollPosition? other) =>
        other is not null && (IsBackward, SortHash) == (other.IsBackward, other.SortHash) && Keys.SequenceEqual(other.Keys);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ScrollPosition);

    /// <inheritdoc/>
    public override int GetHashCode() => Keys.Aggregate(HashCode.Combine(IsBackward, SortHash), HashCode.Combine);

    internal sealed class TokenConverter : JsonConverter<ScrollPosition>
    {
        public override ScrollPosition Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            TryParse(reader.GetString(), out var position) ? position : throw new JsonException("The scroll token is damaged.");

        public override void Write(Utf8JsonWriter writer, ScrollPosition value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToToken());
    }
}
