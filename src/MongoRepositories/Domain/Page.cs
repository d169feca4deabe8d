namespace MongoRepositories;

/// <summary>One page of results, with the totals of the whole query.</summary>
public sealed class Page<T> : Slice<T>
{
    /// <summary>Creates a page.</summary>
    public Page(IReadOnlyList<T> content, int number, int size, long totalElements)
        : base(content, number, size, hasNext: false)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(totalElements);
        TotalElements = totalElements;
    }

    internal Page(IReadOnlyList<T> content, PageRequest request, long totalElements)
        : base(content, request, hasNext: false) => TotalElements = totalElements;

    /// <summary>The number of rows on all pages.</summary>
    public long TotalElements { get; }

    /// <summary>The number of pages; 0 when nothing matches.</summary>
    public int TotalPages => int.CreateSaturating((TotalElements / Size) + Math.Sign(TotalElements % Size));

    private protected override bool HasRowsAfter => TotalElements - Offset > Size;

    /// <summary>The same page with each row converted.</summary>
    public override Page<TResult> Map<TResult>(Func<T, TResult> convert) =>
        new([.. Content.Select(convert)], Number, Size, TotalElements) { Shift = Shift };

    /// <inheritdoc/>
    public override bool Equals(object? obj) => base.Equals(obj) && TotalElements == ((Page<T>)obj).TotalElements;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(base.GetHashCode(), TotalElements);
}
