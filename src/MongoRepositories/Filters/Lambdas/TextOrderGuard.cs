using System.Linq.Expressions;
using MongoDB.Driver.Linq;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Refuses a lambda that takes a value for a number where it is stored as text. The driver would compare the texts.</summary>
internal sealed class TextOrderGuard(MappingModel mapping) : BoundedVisitor
{
    private const string Alphabetical = "so the order would be alphabetical. Use Contains on a list of the values that you want, or store";
    private const string NoBits = "so the server cannot test its flags. Store";

    protected override Expression VisitBinary(BinaryExpression node)
    {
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

        return base.VisitBinary(node);
    }

    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        if (node.Method.Name == nameof(Enum.HasFlag))
        {
            Check(node.Object, node, NoBits);
        }
        else if (node is { Method.Name: nameof(Queryable.Min) or nameof(Queryable.Max), Arguments: [_, var selector] }
            && (selector is UnaryExpression quoted ? quoted.Operand : selector) is LambdaExpression lambda)
        {
            Check(lambda.Body, lambda, "so the order would be alphabetical. Store");
        }

        return base.VisitMethodCall(node);
    }

    private void Check(Expression? operand, Expression whole, string consequence)
    {
        // A member of an anonymous type is stored as its source is, which is not known here.
        if (RowMembers.Read(operand) is { Expression.Type: var owner, Type.IsValueType: true } member && !owner.Name.StartsWith('<')
            && mapping.CodecFor(owner).Document?.Member(member.Member.Name) is { Codec.LosesOrder: true })
        {
            var form = (Nullable.GetUnderlyingType(member.Type) ?? member.Type).IsEnum ? "by name" : "as text";
            throw new ExpressionNotSupportedException(
                whole, because: $"{member.Member.Name} is stored {form}, {consequence} it as a number");
        }
    }
}
