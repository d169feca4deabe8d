using System.Linq.Expressions;
using MongoDB.Driver.Linq;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Refuses a lambda that takes a value for a number where it is stored as text. The driver would compare the texts.</summary>
internal sealed class TextOrderGuard(MappingModel mapping) : StoredValueVisitor(mapping)
{
    private const string Alphabetical = "so the order would be alphabetical. Use Contains on a list of the values that you want, or store";
    private const string NoBits = "so the server cannot test its flags. Store";

    protected override Expression VisitBinary(BinaryExpression node)
    {
        var visited = base.VisitBinary(node);
        var consequence = node.NodeType switch
        {
            ExpressionType.GreaterThan or ExpressionType.GreaterThanOrEqual or ExpressionType.LessThan or ExpressionType.LessThanOrEqual =>
                Alphabetical,
            ExpressionType.And or ExpressionType.Or => NoBits,
            _ => null,
        };
        if (consequence is not null)
        {
            Check(node.Left, node, consequence);
            Check(node.Right, node, consequence);
        }

        return visited;
    }

    protected override Expression AfterCall(MethodCallExpression node)
    {
        switch (node.Method.Name)
        {
            case nameof(Enum.HasFlag):
                Check(node.Object, node, NoBits);
                break;
            case nameof(IComparable.CompareTo):
                Check(node.Object, node, Alphabetical);
                Check(node.Arguments[0], node, Alphabetical);
                break;
            case nameof(Queryable.Min) or nameof(Queryable.Max) when node.Arguments is [.., var last]:
                Check(LambdaIn(last)?.Body ?? last, LambdaIn(last) ?? (Expression)node, "so the order would be alphabetical. Store");
                break;
        }

        return node;
    }

    private void Check(Expression? operand, Expression whole, string consequence)
    {
        if (LeafOf(operand) is { LosesOrder: true } leaf)
        {
            var name = RowMembers.Read(operand)?.Member.Name ?? Plain(leaf.Type).Name;
            var form = Plain(leaf.Type).IsEnum ? "by name" : "as text";
            throw new ExpressionNotSupportedException(whole, because: $"{name} is stored {form}, {consequence} it as a number");
        }
    }
}
