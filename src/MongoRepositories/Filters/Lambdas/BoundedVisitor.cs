using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>The first walk over a caller's expression. It refuses one that would overflow the stack, here or in the driver.</summary>
internal abstract class BoundedVisitor : ExpressionVisitor
{
    private int _depth;

    [return: NotNullIfNotNull(nameof(node))]
    public override Expression? Visit(Expression? node)
    {
        if (node is not null && _depth == Limits.ExpressionDepth)
        {
            throw new ArgumentException(
                $"The expression is nested more than {Limits.ExpressionDepth} levels deep, so it was not sent. "
                + "In place of a long chain of ||, use Contains on a list, or Builders<T>.Filter.Or.");
        }

        _depth++;
        var visited = base.Visit(node);
        _depth--;
        return visited;
    }
}
