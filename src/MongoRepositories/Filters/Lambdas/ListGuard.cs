using System.Collections;
using System.Linq.Expressions;
using System.Reflection;

namespace MongoRepositories.Filters;

/// <summary>Applies <see cref="ListLimit"/> to the variable in <c>list.Contains(row.Member)</c>, before the driver converts it.</summary>
internal sealed class ListGuard : BoundedVisitor
{
    private int _parametersSeen;

    protected override Expression VisitParameter(ParameterExpression node)
    {
        _parametersSeen++;
        return node;
    }

    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        var before = _parametersSeen;
        var visited = base.VisitMethodCall(node);
        var runsOnServer = _parametersSeen > before;
        if (runsOnServer && node.Method.Name == nameof(Enumerable.Contains)
            && VariableIn(node.Object ?? node.Arguments.FirstOrDefault()) is IEnumerable list and not string)
        {
            ListLimit.Check(list);
        }

        return visited;
    }

    // Only fields are read, so none of the caller's code runs twice. C# passes an array through a conversion to a span.
    private static object? VariableIn(Expression? expression) => expression switch
    {
        ConstantExpression constant => constant.Value,
        MemberExpression { Member: FieldInfo { IsStatic: true } field } => field.GetValue(null),
        MemberExpression { Member: FieldInfo field } member when VariableIn(member.Expression) is { } owner => field.GetValue(owner),
        MethodCallExpression { Method.Name: "op_Implicit", Arguments: [var array] } => VariableIn(array),
        UnaryExpression { NodeType: ExpressionType.Convert } conversion => VariableIn(conversion.Operand),
        _ => null,
    };
}
