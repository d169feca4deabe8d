using System.Linq.Expressions;
using MongoRepositories.Domain;

namespace MongoRepositories.Mapping;

/// <summary>Reads the lambdas by which <c>Map</c> names members.</summary>
internal static class MemberPaths
{
    /// <summary>A chain of properties, which may step into a list's items with <c>Select</c>, and to a dictionary's key.</summary>
    public static string Of(LambdaExpression member)
    {
        ArgumentNullException.ThrowIfNull(member);
        return StepsOf(member) is [_, ..] steps ? string.Join('.', steps) : throw new ArgumentException(
            $"'{member}' is not a chain of properties. Write it like p => p.Address.City, or p => p.Lines.Select(line => line.Sku). "
                + "An index gets further keys from Then.",
            nameof(member));
    }

    /// <summary>The name in <c>p => p.Clear()</c>; null if the lambda is anything else.</summary>
    public static string? MethodOf(LambdaExpression member)
    {
        ArgumentNullException.ThrowIfNull(member);
        return MemberChain.WithoutCasts(member.Body) is MethodCallExpression { Arguments: [] } call
            && MemberChain.WithoutCasts(call.Object) is ParameterExpression
            ? call.Method.Name
            : null;
    }

    private static List<string>? StepsOf(LambdaExpression lambda) => StepsOf(lambda.Body, lambda.Parameters[0]);

    private static List<string>? StepsOf(Expression? node, ParameterExpression start) => MemberChain.WithoutCasts(node) switch
    {
        ParameterExpression parameter when parameter == start => [],
        MemberExpression { Member.Name: nameof(Nullable<>.Value), Expression: { } nullable }
            when Nullable.GetUnderlyingType(nullable.Type) is not null => StepsOf(nullable, start),
        MemberExpression member => Join(StepsOf(member.Expression, start), [member.Member.Name]),
        MethodCallExpression { Method.Name: "Select" or "SelectMany", Arguments: [var list, LambdaExpression item] } =>
            Join(StepsOf(list, start), StepsOf(item)),
        MethodCallExpression { Method.Name: "get_Item", Arguments: [ConstantExpression { Value: string key }] } entry =>
            Join(StepsOf(entry.Object, start), [key]),
        _ => null,
    };

    private static List<string>? Join(List<string>? first, List<string>? rest) =>
        first is null || rest is null ? null : [.. first, .. rest];
}
