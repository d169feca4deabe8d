using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using Microsoft.Extensions.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>A handler parameter with the entity that the route's <c>{id}</c> names. If there is none, the response is a 404.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <param name="value">The entity.</param>
[BoundBy(typeof(EntityBinder<>)), ValidateNever]
public sealed class RouteEntity<T>(T value) : IBindableFromHttpContext<RouteEntity<T>>
    where T : class
{
    /// <summary>The entity.</summary>
#pragma warning disable ASP0029 // Experimental, but without it AddValidation() blames the request for what is stored.
    [SkipValidation]
#pragma warning restore ASP0029
    public T Value { get; } = value;

    static ValueTask<RouteEntity<T>?> IBindableFromHttpContext<RouteEntity<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<RouteEntity<T>>(context, parameter);
}
