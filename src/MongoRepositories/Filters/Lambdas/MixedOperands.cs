using System.Linq.Expressions;
using System.Numerics;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Replaces the operators between two types, which the driver refuses: <c>p.Slug == "a"</c>, <c>p.Slug.Equals("a")</c> and
/// <c>(string)p.Slug</c> read the wrapped value, and <c>p.Balance > 10</c> compares two BigIntegers.
/// </summary>
internal sealed class MixedOperands(MappingModel mapping) : BoundedVisitor
{
    protected override Expression VisitUnary(UnaryExpression node) =>
        node is { NodeType: ExpressionType.Convert, Method: not null } && ValueOf(node.Operand, node.Type) is { } value
            ? Visit(value)!
            : base.VisitUnary(node);

    protected override Expression VisitBinary(BinaryExpression node)
    {
        var isComparison = node.NodeType is ExpressionType.Equal or ExpressionType.NotEqual or ExpressionType.LessThan
            or ExpressionType.LessThanOrEqual or ExpressionType.GreaterThan or ExpressionType.GreaterThanOrEqual;
        if (!isComparison || node.Method is null || node.Left.Type == node.Right.Type)
        {
            return base.VisitBinary(node);
        }

        var (left, right) = (AsTypeOf(node.Right, node.Left), AsTypeOf(node.Left, node.Right));
        return base.VisitBinary(left.Type == right.Type ? Expression.MakeBinary(node.NodeType, left, right) : node);
    }

    protected override Expression VisitMethodCall(MethodCallExpression node) =>
        node is { Method.Name: nameof(Equals), Object: { } wrapper, Arguments: [var other] } && ValueOf(wrapper, other.Type) is { } value
            ? Visit(Expression.Equal(value, other))!
            : base.VisitMethodCall(node);

    private Expression AsTypeOf(Expression other, Expression operand) =>
        (Nullable.GetUnderlyingType(other.Type) ?? other.Type) == typeof(BigInteger)
        && Numbers.IsNumeric(Nullable.GetUnderlyingType(operand.Type) ?? operand.Type)
            ? Expression.Convert(operand, other.Type)
            : ValueOf(operand, other.Type) ?? operand;

    private MemberExpression? ValueOf(Expression operand, Type wanted) =>
        mapping.MayUnwrap(operand.Type) && mapping.CodecFor(operand.Type) is IWrapperCodec { Value: var value } && value.Type == wanted
            ? Expression.MakeMemberAccess(operand, value.Storage)
            : null;
}
