using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Linq;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Makes the conditions of a LINQ query on a string id hold for both its stored forms.</summary>
internal sealed class IdPredicates(DataModel model) : BoundedVisitor
{
    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        var visited = (MethodCallExpression)base.VisitMethodCall(node);
        if (node.Method.DeclaringType != typeof(Queryable) && node.Method.DeclaringType != typeof(MongoQueryable))
        {
            return visited;
        }

        return node.Arguments is [var source, UnaryExpression { Operand: LambdaExpression { Parameters: [var row] } predicate }, ..]
            && IsFilter(node.Method.Name) && HasEntities(source)
            && model.Mapping.CodecFor(row.Type).Document?.Id is { Codec.IsTextOrObjectId: true } id && new IdUse(row, id).IsIn(predicate)
            ? visited.Update(
                null, [visited.Arguments[0], Injected(model.Entity(row.Type).Render(predicate), row), .. visited.Arguments.Skip(2)])
            : visited;
    }

    private static bool IsFilter(string name) => name.Replace("Async", "", StringComparison.Ordinal)
        is "Where" or "Any" or "All" or "Count" or "LongCount" or "First" or "FirstOrDefault" or "Single" or "SingleOrDefault";

    private static bool HasEntities(Expression source) => source.NodeType == ExpressionType.Extension
        || (source is MethodCallExpression
        {
            Method.Name: "Where" or "OfType" or "OrderBy" or "OrderByDescending" or "ThenBy" or "ThenByDescending"
                or "Skip" or "Take" or "Sample",
        } call && HasEntities(call.Arguments[0]));

    // A hex id may be stored as an ObjectId or as text, and only a filter that we render asks for both.
    private static UnaryExpression Injected(BsonDocument filter, ParameterExpression row)
    {
        var definition = Expression.Constant(
            Reflect.Create<object>(typeof(BsonDocumentFilterDefinition<>), [row.Type], filter),
                typeof(FilterDefinition<>).MakeGenericType(row.Type));
        return Expression.Quote(
            Expression.Lambda(Expression.Call(typeof(LinqExtensions), nameof(LinqExtensions.Inject), [row.Type], definition), row));
    }

    private sealed class IdUse(ParameterExpression row, MemberModel id) : System.Linq.Expressions.ExpressionVisitor
    {
        private bool _isFound;

        public bool IsIn(Expression predicate)
        {
            Visit(predicate);
            return _isFound;
        }

        protected override Expression VisitMember(MemberExpression node)
        {
            _isFound |= node.Expression == row && node.Member.Name == id.Name;
            return base.VisitMember(node);
        }
    }
}
