namespace MongoRepositories;

/// <summary>Which page to read. Pages count from 0, and the id breaks ties, so no row is on two pages.</summary>
public sealed record PageRequest
{
    /// <summary>Creates a request for page <paramref name="page"/> of <paramref name="size"/> rows.</summary>
    public PageRequest(int page, int size, Sort? sort = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(page);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        Page = page;
        Size = size;
        Sort = sort ?? Sort.Unsorted;
    }

    /// <summary>The page's number, from 0.</summary>
    public int Page { get; }

    /// <summary>The most rows that a page holds.</summary>
    public int Size { get; }

    /// <summary>The order of the rows.</summary>
    public Sort Sort { get; }

    /// <summary>How many rows come before this page.</summary>
    public long Offset => (long)Page * Size;

    /// <summary>Requests page <paramref name="page"/> of <paramref name="size"/> rows.</summary>
    public static PageRequest Of(int page, int size, Sort? sort = null) => new(page, size, sort);

    /// <summary>The page after this one.</summary>
    public PageRequest Next() => new(checked(Page + 1), Size, Sort);

    /// <summary>The page before this one; the first page stays the first.</summary>
    public PageRequest Previous() => new(Math.Max(Page - 1, 0), Size, Sort);
}
