using System.Linq.Expressions;
using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>A handler parameter that is bound from <c>?lastname=Lee&amp;age=30</c>, as far as the allow-list lets it.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <param name="predicate">The conditions.</param>
[BoundBy(typeof(FilterBinder<>)), ValidateNever]
public sealed class FilterQuery<T>(Expression<Func<T, bool>> predicate) : IBindableFromHttpContext<FilterQuery<T>>
    where T : class
{
    /// <summary>All the request's conditions. With none, it matches everything.</summary>
    public Expression<Func<T, bool>> Predicate { get; } = predicate;

    /// <summary>Gives <see cref="Predicate"/>, so that this can be passed to a repository.</summary>
    public static implicit operator Expression<Func<T, bool>>(FilterQuery<T> query) => query.Predicate;

    /// <summary>The request's conditions and one of yours, which the request cannot undo.</summary>
    public Expression<Func<T, bool>> And(Expression<Func<T, bool>> condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        var own = new Substitution(condition.Parameters[0], Predicate.Parameters[0]).Visit(condition.Body);
        return Predicate.Update(Expression.AndAlso(own, Predicate.Body), Predicate.Parameters);
    }

    static ValueTask<FilterQuery<T>?> IBindableFromHttpContext<FilterQuery<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<FilterQuery<T>>(context, parameter);
}
