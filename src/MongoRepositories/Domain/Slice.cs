using System.Text.Json.Serialization;

namespace MongoRepositories;

/// <summary>One page of results that knows whether another follows, but not how many. It costs no count.</summary>
public class Slice<T>
{
    private readonly bool _hasNext;

    /// <summary>Creates a slice.</summary>
    public Slice(IReadOnlyList<T> content, int number, int size, bool hasNext)
    {
        ArgumentNullException.ThrowIfNull(content);
        ArgumentOutOfRangeException.ThrowIfNegative(number);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        Content = [.. content];
        Number = number;
        Size = size;
        _hasNext = hasNext;
    }

    internal Slice(IReadOnlyList<T> content, PageRequest request, bool hasNext)
        : this(content, request.Page, request.Size, hasNext) => Shift = request.Offset - Offset;

    /// <summary>The rows.</summary>
    public IReadOnlyList<T> Content { get; }

    /// <summary>The page's number, from 0. For any other offset, the number of the page that has the first row.</summary>
    public int Number { get; }

    /// <summary>The size that was asked for. The last page may hold fewer rows.</summary>
    public int Size { get; }

    /// <summary>How many rows come before this page.</summary>
    [JsonIgnore]
    public long Offset => ((long)Number * Size) + Shift;

    /// <summary>Whether rows follow this page.</summary>
    public bool HasNext => HasRowsAfter;

    /// <summary>Whether this is not the first page.</summary>
    public bool HasPrevious => Offset > 0;

    /// <summary>How far the rows start after the start of their page. It is in JSON only if they do.</summary>
    [JsonInclude, JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    internal long Shift { get; init; }

    private protected virtual bool HasRowsAfter => _hasNext;

    /// <summary>The same slice with each row converted.</summary>
    public virtual Slice<TResult> Map<TResult>(Func<T, TResult> convert) =>
        new([.. Content.Select(convert)], Number, Size, HasNext) { Shift = Shift };

    /// <inheritdoc/>
    public override bool Equals(object? obj) =>
        obj is Slice<T> other
        && other.GetType() == GetType()
        && (Offset, Size, HasNext) == (other.Offset, other.Size, other.HasNext)
        && Content.SequenceEqual(other.Content);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Offset, Size, HasNext, Content.Count);
}
