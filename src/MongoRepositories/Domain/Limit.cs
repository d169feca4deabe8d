using System.Text.Json.Serialization;

namespace MongoRepositories;

/// <summary>The most rows that a query returns. The default value sets no limit.</summary>
public readonly record struct Limit
{
    /// <summary>Creates a limit of at least one row, or none for null.</summary>
    [JsonConstructor]
    public Limit(int? count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count ?? 1, nameof(count));
        Count = count;
    }

    /// <summary>No limit.</summary>
    public static Limit Unlimited => default;

    /// <summary>The number of rows, or null for no limit.</summary>
    public int? Count { get; }

    /// <summary>At most <paramref name="count"/> rows.</summary>
    public static Limit Of(int count) => new(count);
}
