namespace MongoRepositories;

/// <summary>One page of results that knows whether another follows, but not how many. It costs no count.</summary>
public class Slice<T>
{
    /// <summary>Creates a slice.</summary>
    public Slice(IReadOnlyList<T> content, int number, int size, bool hasNext)
    {
        ArgumentNullException.ThrowIfNull(content);
        ArgumentOutOfRangeException.ThrowIfNegative(number);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        Content = [.. content];
        Number = number;
        Size = size;
        HasNext = hasNext;
    }

    /// <summary>The rows.</summary>
    public IReadOnlyList<T> Content { get; }

    /// <summary>The page's number, from 0.</summary>
    public int Number { get; }

    /// <summary>The size that was asked for. The last page may hold fewer rows.</summary>
    public int Size { get; }

    /// <summary>Whether rows follow this page.</summary>
    public bool HasNext { get; }

    /// <summary>Whether this is not the first page.</summary>
    public bool HasPrevious => Number > 0;

    /// <summary>The same slice with each row converted.</summary>
    public virtual Slice<TResult> Map<TResult>(Func<T, TResult> convert) => new([.. Content.Select(convert)], Number, Size, HasNext);

    /// <inheritdoc/>
    public override bool Equals(object? obj) =>
        obj is Slice<T> other
        && other.GetType() == GetType()
        && (Number, Size, HasNext) == (other.Number, other.Size, other.HasNext)
        && Content.SequenceEqual(other.Content);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Number, Size, HasNext, Content.Count);
}
