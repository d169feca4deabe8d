using System.Linq.Expressions;

namespace MongoRepositories.Filters;

/// <summary>Turns <c>p.Roles.Intersect(roles).Any()</c> into what the driver sends as <c>$in</c>, which an index can serve.</summary>
internal static class Overlaps
{
    public static MethodCallExpression? AsContains(MethodCallExpression call, Func<Expression, bool> isCallers)
    {
        if (call is not { Method.Name: "Any", Arguments: [MethodCallExpression { Method.Name: "Intersect" } common] }
            || common.Method.DeclaringType != typeof(Enumerable) || common.Arguments is not [var first, var second]
            || isCallers(first) == isCallers(second))
        {
            return null;
        }

        var (stored, given) = isCallers(first) ? (second, first) : (first, second);
        var item = Expression.Parameter(common.Method.GetGenericArguments()[0], "item");
        var list = Expression.Call(typeof(Enumerable), nameof(Enumerable.ToList), [item.Type], given);
        var contains = Expression.Call(typeof(Enumerable), nameof(Enumerable.Contains), [item.Type], list, item);
        return Expression.Call(typeof(Enumerable), nameof(Enumerable.Any), [item.Type], stored, Expression.Lambda(contains, item));
    }
}
