using System.Linq.Expressions;
using System.Runtime.CompilerServices;

namespace MongoRepositories.Domain;

internal static class MemberChain
{
    /// <summary>Turns <c>p => p.Address.City</c> into <c>Address.City</c>.</summary>
    public static string PathOf(LambdaExpression lambda, [CallerArgumentExpression(nameof(lambda))] string? parameter = null)
    {
        ArgumentNullException.ThrowIfNull(lambda, parameter);
        var names = new Stack<string>();
        var node = WithoutCasts(lambda.Body);
        for (; node is MemberExpression member; node = WithoutCasts(member.Expression))
        {
            if (Nullable.GetUnderlyingType(member.Member.DeclaringType!) is null || member.Member.Name != nameof(Nullable<>.Value))
            {
                names.Push(member.Member.Name);
            }
        }
        return node is ParameterExpression && names.Count > 0
            ? string.Join('.', names)
            : throw new ArgumentException($"'{lambda}' is not a chain of properties. Write it like p => p.Address.City.", parameter);
    }

    public static Expression? WithoutCasts(Expression? node)
    {
        while (node is UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.ConvertChecked } cast)
        {
            node = cast.Operand;
        }
        return node;
    }
}
