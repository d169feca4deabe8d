using System.Linq.Expressions;

namespace MongoRepositories.Filters;

/// <summary>
/// Spells an enum's <c>Equals</c>, and a query's <c>Contains</c> of an enum, with <c>==</c>. Only for that does the driver give the value
/// the form in which the member is stored.
/// </summary>
internal sealed class EnumEqualities : System.Linq.Expressions.ExpressionVisitor
{
    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        var call = (MethodCallExpression)base.VisitMethodCall(node);
        if (call is { Method.Name: nameof(Equals), Object: { } owner, Arguments: [var argument] }
            && Unboxed(owner) is { Type.IsEnum: true } left && Unboxed(argument) is var right && right.Type == left.Type)
        {
            return AreEqual(left, right);
        }

        if (call is { Method.Name: nameof(Queryable.Contains), Arguments: [var source, { Type.IsEnum: true } sought] }
            && call.Method.DeclaringType == typeof(Queryable))
        {
            var row = Expression.Parameter(sought.Type, "row");
            var isSought = Expression.Quote(Expression.Lambda(AreEqual(row, sought), row));
            return Expression.Call(typeof(Queryable), nameof(Queryable.Any), [sought.Type], source, isSought);
        }

        return call;
    }

    private static Expression Unboxed(Expression value) =>
        value is UnaryExpression { NodeType: ExpressionType.Convert, Type.IsValueType: false } box ? box.Operand : value;

    // As the compiler writes it, which is the shape that the driver knows.
    private static BinaryExpression AreEqual(Expression left, Expression right)
    {
        var number = Enum.GetUnderlyingType(left.Type);
        return Expression.Equal(Expression.Convert(left, number), Expression.Convert(right, number));
    }
}
