using System.Globalization;
using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>A handler parameter that is bound from <c>?page=1&amp;size=20&amp;sort=lastname,desc</c>.</summary>
/// <typeparam name="T">The entity whose allow-list has the sort keys.</typeparam>
[BoundBy(typeof(PageBinder<>)), ValidateNever]
public sealed class PageQuery<T> : IBindableFromHttpContext<PageQuery<T>>
    where T : class
{
    private readonly LinkBuilder _links;

    /// <summary>Creates one without a request, to call a handler in a test.</summary>
    public PageQuery(PageRequest request)
        : this(request, new("", null, "page"))
    {
    }

    internal PageQuery(PageRequest request, LinkBuilder links) => (Request, _links) = (request, links);

    /// <summary>The page that was asked for.</summary>
    public PageRequest Request { get; }

    /// <summary>Gives <see cref="Request"/>, so that this can be passed to a repository.</summary>
    public static implicit operator PageRequest(PageQuery<T> query) => query.Request;

    /// <summary>The page with its totals and links.</summary>
    public PageResponse<TRow> ToResponse<TRow>(Page<TRow> page)
    {
        ArgumentNullException.ThrowIfNull(page);
        var last = Math.Max(page.TotalPages - 1, 0);
        return new(page.Content, page.Number, page.Size, page.TotalElements, page.TotalPages, Links(page, last));
    }

    /// <summary>The slice with its links.</summary>
    public SliceResponse<TRow> ToResponse<TRow>(Slice<TRow> slice)
    {
        ArgumentNullException.ThrowIfNull(slice);
        return new(slice.Content, slice.Number, slice.Size, Links(slice, last: null));
    }

    static ValueTask<PageQuery<T>?> IBindableFromHttpContext<PageQuery<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<PageQuery<T>>(context, parameter);

    // From past the end, the way back leads to the last page that has rows.
    private PageLinks Links<TRow>(Slice<TRow> slice, int? last) => new(
        Link(0),
        slice.HasPrevious ? Link(Math.Min(slice.Number - 1, last ?? int.MaxValue)) : null,
        slice.HasNext ? Link(slice.Number + 1) : null,
        last is { } number ? Link(number) : null);

    private string Link(int page) => _links.With(page.ToString(CultureInfo.InvariantCulture));
}
