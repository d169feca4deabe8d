using System.Text.Json.Serialization;

namespace MongoRepositories;

/// <summary>Where the neighbouring rows are. Each link is a path and a query, with the request's other parameters.</summary>
/// <param name="First">The first rows.</param>
/// <param name="Previous">The rows before these; null at the start.</param>
/// <param name="Next">The rows after these; null at the end.</param>
/// <param name="Last">The last rows; null for a slice, which does not know where they are.</param>
public sealed record PageLinks(string First, string? Previous, string? Next, string? Last);

/// <summary>A <see cref="Page{T}"/> as the body of a response.</summary>
/// <typeparam name="T">The type of a row.</typeparam>
/// <param name="Content">The rows.</param>
/// <param name="Number">The page's number, from 0.</param>
/// <param name="Size">The most rows that a page holds.</param>
/// <param name="TotalElements">The number of rows on all pages.</param>
/// <param name="TotalPages">The number of pages.</param>
/// <param name="Links">The neighbouring pages.</param>
public sealed record PageResponse<T>(IReadOnlyList<T> Content, int Number, int Size, long TotalElements, int TotalPages, PageLinks Links)
{
    /// <summary>How many rows come before these. Null, and left out of JSON, where the links count pages.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Offset { get; init; }
}

/// <summary>A <see cref="Slice{T}"/> as the body of a response.</summary>
/// <typeparam name="T">The type of a row.</typeparam>
/// <param name="Content">The rows.</param>
/// <param name="Number">The page's number, from 0.</param>
/// <param name="Size">The most rows that a page holds.</param>
/// <param name="Links">The neighbouring pages.</param>
public sealed record SliceResponse<T>(IReadOnlyList<T> Content, int Number, int Size, PageLinks Links)
{
    /// <summary>How many rows come before these. Null, and left out of JSON, where the links count pages.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Offset { get; init; }
}

/// <summary>A <see cref="Window{T}"/> as the body of a response.</summary>
/// <typeparam name="T">The type of a row.</typeparam>
/// <param name="Content">The rows.</param>
/// <param name="Previous">The token for the rows before these; null at the start.</param>
/// <param name="Next">The token for the rows after these; null at the end.</param>
/// <param name="Links">The neighbouring windows.</param>
public sealed record WindowResponse<T>(IReadOnlyList<T> Content, string? Previous, string? Next, PageLinks Links);
