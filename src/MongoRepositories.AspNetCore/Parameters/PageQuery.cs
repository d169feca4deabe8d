using System.Globalization;
using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>
/// A handler parameter that is bound from <c>?page=1&amp;size=20&amp;sort=lastname,desc</c>, or from an offset and a limit.
/// </summary>
/// <typeparam name="T">The entity whose allow-list has the sort keys.</typeparam>
[BoundBy(typeof(PageBinder<>)), ValidateNever]
public sealed class PageQuery<T> : IBindableFromHttpContext<PageQuery<T>>
    where T : class
{
    private readonly LinkBuilder _links;
    private readonly bool _usesOffset;

    /// <summary>Creates one without a request, to call a handler in a test.</summary>
    public PageQuery(PageRequest request)
        : this(request, new("", null, IsBetweenPages(request) ? "offset" : "page"), IsBetweenPages(request))
    {
    }

    internal PageQuery(PageRequest request, LinkBuilder links, bool usesOffset) =>
        (Request, _links, _usesOffset) = (request, links, usesOffset);

    /// <summary>The page that was asked for.</summary>
    public PageRequest Request { get; }

    private long? OffsetInResponse => _usesOffset ? Request.Offset : null;

    /// <summary>Gives <see cref="Request"/>, so that this can be passed to a repository.</summary>
    public static implicit operator PageRequest(PageQuery<T> query) => query.Request;

    /// <summary>The page with its totals and links.</summary>
    public PageResponse<TRow> ToResponse<TRow>(Page<TRow> page)
    {
        ArgumentNullException.ThrowIfNull(page);
        var links = Links(page, page.TotalElements);
        return new(page.Content, page.Number, page.Size, page.TotalElements, page.TotalPages, links) { Offset = OffsetInResponse };
    }

    /// <summary>The slice with its links.</summary>
    public SliceResponse<TRow> ToResponse<TRow>(Slice<TRow> slice)
    {
        ArgumentNullException.ThrowIfNull(slice);
        return new(slice.Content, slice.Number, slice.Size, Links(slice, total: null)) { Offset = OffsetInResponse };
    }

    static ValueTask<PageQuery<T>?> IBindableFromHttpContext<PageQuery<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<PageQuery<T>>(context, parameter);

    private static bool IsBetweenPages(PageRequest? request) => request is not null && request.Offset % request.Size != 0;

    // Offsets step by the size from the request's own, so that following the links to the last page shows no row twice.
    private PageLinks Links<TRow>(Slice<TRow> slice, long? total)
    {
        var (size, offset) = (slice.Size, _usesOffset ? Request.Offset : (long)slice.Number * slice.Size);
        var shift = offset % size;
        var last = total <= shift ? 0 : total - 1 - ((total - 1 - shift) % size);
        var hasNext = total is null ? slice.HasNext : total - offset > size;

        // From past the end, the way back leads to the last page that has rows.
        var previous = Math.Clamp(offset - size, 0, last ?? long.MaxValue);
        return new(Link(0), offset > 0 ? Link(previous) : null, hasNext ? Link(offset + size) : null, last is { } end ? Link(end) : null);

        string Link(long rows) => _links.With((_usesOffset ? rows : rows / size).ToString(CultureInfo.InvariantCulture));
    }
}
