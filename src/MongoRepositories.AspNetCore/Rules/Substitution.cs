using System.Linq.Expressions;

namespace MongoRepositories.AspNetCore;

internal sealed class Substitution(ParameterExpression old, Expression replacement) : ExpressionVisitor
{
    protected override Expression VisitParameter(ParameterExpression node) => node == old ? replacement : node;
}
