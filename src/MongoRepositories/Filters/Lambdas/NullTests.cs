using System.Linq.Expressions;
using MongoDB.Driver;

namespace MongoRepositories.Filters;

/// <summary>
/// Makes a lambda's tests for null hold for a missing element. Nulls are left out of documents, and outside a plain condition the
/// server takes a missing element as different from null. In a plain condition the driver renders both forms alike.
/// </summary>
internal sealed class NullTests : System.Linq.Expressions.ExpressionVisitor
{
    protected override Expression VisitBinary(BinaryExpression node)
    {
        var tested = node.NodeType is not (ExpressionType.Equal or ExpressionType.NotEqual) ? null
            : IsNull(node.Right) ? MayBeNull(node.Left)
            : IsNull(node.Left) ? MayBeNull(node.Right)
            : null;
        return tested is null || node.IsLiftedToNull ? base.VisitBinary(node)
            : node.NodeType == ExpressionType.Equal ? IsAbsent(tested)
            : Expression.Not(IsAbsent(tested));
    }

    protected override Expression VisitMember(MemberExpression node) =>
        node is { Member.Name: "HasValue", Expression.Type: var type } && Nullable.GetUnderlyingType(type) is not null
            && MayBeNull(node.Expression) is { } tested
            ? Expression.Not(IsAbsent(tested))
            : base.VisitMember(node);

    protected override Expression VisitMethodCall(MethodCallExpression node) =>
        node is { Method.Name: nameof(string.IsNullOrEmpty) or nameof(string.IsNullOrWhiteSpace), Arguments: [var text] }
            && node.Method.DeclaringType == typeof(string) && MayBeNull(text) is { } tested
            ? Expression.OrElse(IsAbsent(tested), node)
            : base.VisitMethodCall(node);

    private static bool IsNull(Expression value) =>
        value is ConstantExpression { Value: null }
            || (value is UnaryExpression { NodeType: ExpressionType.Convert } cast && IsNull(cast.Operand));

    private static MemberExpression? MayBeNull(Expression value) =>
        RowMembers.Read(value) is { } member && (!member.Type.IsValueType || Nullable.GetUnderlyingType(member.Type) is not null)
            ? member
            : null;

    private MethodCallExpression IsAbsent(MemberExpression member) =>
        Expression.Call(typeof(Mql), nameof(Mql.IsNullOrMissing), [member.Type], Visit(member));
}
