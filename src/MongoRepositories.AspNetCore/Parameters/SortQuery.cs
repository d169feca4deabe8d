using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>A handler parameter that is bound from <c>?sort=lastname,desc</c>.</summary>
/// <typeparam name="T">The entity whose allow-list has the sort keys.</typeparam>
/// <param name="sort">The order.</param>
[BoundBy(typeof(SortBinder<>)), ValidateNever]
public sealed class SortQuery<T>(Sort sort) : IBindableFromHttpContext<SortQuery<T>>
    where T : class
{
    /// <summary>The order that was asked for.</summary>
    public Sort Sort { get; } = sort;

    /// <summary>Gives <see cref="Sort"/>, so that this can be passed to a repository.</summary>
    public static implicit operator Sort(SortQuery<T> query) => query.Sort;

    static ValueTask<SortQuery<T>?> IBindableFromHttpContext<SortQuery<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<SortQuery<T>>(context, parameter);
}
