using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>A handler parameter that sends an entity's version as the <c>ETag</c> header, and compares it with <c>If-Match</c>.</summary>
/// <typeparam name="T">The entity, which has a <see cref="VersionAttribute"/> member.</typeparam>
[BoundBy(typeof(ETagBinder<>)), ValidateNever]
public sealed class ETag<T> : IBindableFromHttpContext<ETag<T>>
    where T : class
{
    private readonly (HttpContext Context, VersionTags Tags, IfMatch? IfMatch)? _request;

    /// <summary>Creates one without a request, for calling a handler in a test. It sends no header, and every version matches.</summary>
    public ETag()
    {
    }

    internal ETag(HttpContext context, VersionTags tags, IfMatch? ifMatch) => _request = (context, tags, ifMatch);

    /// <summary>Sets the response's <c>ETag</c> header, and returns the entity. For null, the response is a 404.</summary>
    public T Send(T? entity)
    {
        var found = entity ?? throw EditException.NotFound();
        if (_request is var (context, tags, _))
        {
            context.Response.Headers.ETag = tags.Of(found);
        }

        return found;
    }

    /// <summary>
    /// Returns the entity, unless <c>If-Match</c> names only other versions, which is a 412. For null, the response is a 404. Pass the
    /// result to <c>Save</c> or <c>Delete</c>, which check the same version in the write. A conflict there is a 412 too.
    /// </summary>
    public T Check(T? entity)
    {
        var found = entity ?? throw EditException.NotFound();
        if (_request is var (context, tags, ifMatch) && ifMatch is not null)
        {
            context.Features.Set(ifMatch);
            return ifMatch.Tags.Contains(tags.Of(found)) ? found : throw EditException.Stale();
        }

        return found;
    }

    static ValueTask<ETag<T>?> IBindableFromHttpContext<ETag<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<ETag<T>>(context, parameter);
}
