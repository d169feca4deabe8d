using System.Linq.Expressions;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Tells the members of a lambda's row from the caller's own values, which the driver evaluates before it translates.</summary>
internal static class RowMembers
{
    /// <summary>The member of an application's class that the expression reads from the row, casts aside; else null.</summary>
    public static MemberExpression? Read(Expression? expression) => expression switch
    {
        UnaryExpression { NodeType: ExpressionType.Convert } cast => Read(cast.Operand),
        MemberExpression { Expression: { } owner } member when Nullable.GetUnderlyingType(owner.Type) is not null =>
            member.Member.Name == nameof(Nullable<>.Value) ? Read(owner) : null,
        MemberExpression { Expression: { } owner } member when !Reflect.IsFramework(owner.Type) && StartsAtRow(owner) => member,
        _ => null,
    };

    private static bool StartsAtRow(Expression? expression) => expression switch
    {
        ParameterExpression => true,
        MemberExpression member => StartsAtRow(member.Expression),
        UnaryExpression unary => StartsAtRow(unary.Operand),
        BinaryExpression { NodeType: ExpressionType.ArrayIndex } item => StartsAtRow(item.Left),
        MethodCallExpression call => StartsAtRow(call.Object ?? call.Arguments.FirstOrDefault()),
        _ => false,
    };
}
