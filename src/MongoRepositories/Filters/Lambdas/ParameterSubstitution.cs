using System.Linq.Expressions;

namespace MongoRepositories.Filters;

/// <summary>Makes a predicate on a base class or an interface into one on a class, so that this class's mapping applies.</summary>
internal sealed class ParameterSubstitution(ParameterExpression old, ParameterExpression replacement) : BoundedVisitor
{
    public static Expression<Func<T, bool>> For<T>(LambdaExpression predicate)
    {
        if (predicate is Expression<Func<T, bool>> exact)
        {
            return exact;
        }

        var entity = Expression.Parameter(typeof(T));
        return Expression.Lambda<Func<T, bool>>(new ParameterSubstitution(predicate.Parameters[0], entity).Visit(predicate.Body), entity);
    }

    protected override Expression VisitParameter(ParameterExpression node) => node == old ? replacement : node;
}
