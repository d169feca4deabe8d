using System.Linq.Expressions;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>What a request may sort and filter an entity by. What is not listed is refused.</summary>
/// <typeparam name="T">The entity.</typeparam>
public sealed partial class AllowList<T>
    where T : class
{
    internal AllowList()
    {
    }

    internal List<(LambdaExpression Property, string? Name)> Sorts { get; } = [];

    internal List<(LambdaExpression Property, FilterMatch Match, string? Name)> Filters { get; } = [];

    internal List<Func<FilterRule<T>>> Conditions { get; } = [];

    /// <summary>Allows a sort key.</summary>
    /// <param name="property">A stored property, such as <c>p => p.Address.City</c>.</param>
    /// <param name="name">What requests call it. By default its path in camel case: <c>address.city</c>.</param>
    public AllowList<T> Sort(Expression<Func<T, object?>> property, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(property);
        Sorts.Add((property, name));
        return this;
    }

    /// <summary>Allows a query parameter that filters by a property. A collection matches if one of its items does.</summary>
    /// <param name="property">A stored property, such as <c>p => p.Address.City</c>.</param>
    /// <param name="match">How the value is compared.</param>
    /// <param name="name">The parameter's name. By default the property's path in camel case: <c>address.city</c>.</param>
    public AllowList<T> Filter(Expression<Func<T, object?>> property, FilterMatch match = FilterMatch.Equal, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(property);
        Filters.Add((property, match, name));
        return this;
    }

    /// <summary>Allows a query parameter with a condition of your own. Of several values, one must match.</summary>
    /// <typeparam name="TValue">What the parameter's text is read as.</typeparam>
    /// <param name="name">The parameter's name.</param>
    /// <param name="condition">Such as <c>sku => order => order.Lines.Any(line => line.Sku == sku)</c>.</param>
    public AllowList<T> Filter<TValue>(string name, Func<TValue, Expression<Func<T, bool>>> condition)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(condition);
        Conditions.Add(() => FilterRule<T>.Custom(name, condition));
        return this;
    }
}
