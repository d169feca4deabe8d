using System.Text.Json.Serialization;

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
        Offset = (long)page * size;
    }

    /// <summary>The page's number, from 0. For any other offset, the number of the page that has the first row.</summary>
    public int Page { get; }

    /// <summary>The most rows that a page holds.</summary>
    public int Size { get; }

    /// <summary>The order of the rows.</summary>
    public Sort Sort { get; }

    /// <summary>How many rows come before this page.</summary>
    [JsonInclude]
    public long Offset
    {
        get;

        // JSON may have no offset, or that of another page. The page's number then decides.
        private init => field = value >= 0 && PageAt(value, Size) == Page ? value : field;
    }

    /// <summary>Requests page <paramref name="page"/> of <paramref name="size"/> rows.</summary>
    public static PageRequest Of(int page, int size, Sort? sort = null) => new(page, size, sort);

    /// <summary>Requests <paramref name="size"/> rows after the first <paramref name="offset"/>, which can be any number.</summary>
    public static PageRequest FromOffset(long offset, int size, Sort? sort = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        return new(PageAt(offset, size), size, sort) { Offset = offset };
    }

    /// <summary>The page after this one.</summary>
    public PageRequest Next() =>
        Offset == (long)Page * Size ? new(checked(Page + 1), Size, Sort) : FromOffset(checked(Offset + Size), Size, Sort);

    /// <summary>The page before this one; the first page if fewer rows than its size come before this one.</summary>
    public PageRequest Previous() => FromOffset(Math.Max(Offset - Size, 0), Size, Sort);

    private static int PageAt(long offset, int size) => int.CreateSaturating(offset / size);
}
