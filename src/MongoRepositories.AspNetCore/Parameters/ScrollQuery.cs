using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>A handler parameter that is bound from <c>?scroll=token&amp;size=20&amp;sort=lastname,desc</c>.</summary>
/// <typeparam name="T">The entity whose allow-list has the sort keys.</typeparam>
[BoundBy(typeof(ScrollBinder<>)), ValidateNever]
public sealed class ScrollQuery<T> : IBindableFromHttpContext<ScrollQuery<T>>
    where T : class
{
    private readonly LinkBuilder _links;

    /// <summary>Creates one without a request, to call a handler in a test.</summary>
    public ScrollQuery(ScrollPosition position, int size, Sort sort)
        : this(position, size, sort, new("", null, "scroll"))
    {
    }

    internal ScrollQuery(ScrollPosition position, int size, Sort sort, LinkBuilder links) =>
        (Position, Size, Sort, _links) = (position, size, sort, links);

    /// <summary>Where to read from; <see cref="ScrollPosition.Start"/> if the request has no token.</summary>
    public ScrollPosition Position { get; }

    /// <summary>The most rows to read.</summary>
    public int Size { get; }

    /// <summary>The order that was asked for.</summary>
    public Sort Sort { get; }

    /// <summary>The window with its tokens and links.</summary>
    public WindowResponse<TRow> ToResponse<TRow>(Window<TRow> window)
    {
        ArgumentNullException.ThrowIfNull(window);
        string? previous = window.Previous?.ToShortToken(), next = window.Next?.ToShortToken();
        return new(window.Content, previous, next, new(_links.With(null), Link(previous), Link(next), Link(ScrollPosition.End.ToToken())));
    }

    static ValueTask<ScrollQuery<T>?> IBindableFromHttpContext<ScrollQuery<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<ScrollQuery<T>>(context, parameter);

    private string? Link(string? token) => token is null ? null : _links.With(token);
}
