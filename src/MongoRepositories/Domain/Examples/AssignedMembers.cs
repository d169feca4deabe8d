using System.Linq.Expressions;

namespace MongoRepositories.Domain;

/// <summary>The members that an object creation sets, each with what its own creation sets, if it is one.</summary>
internal sealed class AssignedMembers() : Dictionary<string, AssignedMembers?>(StringComparer.OrdinalIgnoreCase)
{
    public static AssignedMembers? Of(Expression expression) => MemberChain.WithoutCasts(expression) switch
    {
        NewExpression creation => new AssignedMembers().With(creation),
        MemberInitExpression initializer => new AssignedMembers().With(initializer.NewExpression).With(initializer.Bindings),
        _ => null,
    };

    private AssignedMembers With(NewExpression creation)
    {
        foreach (var (parameter, argument) in (creation.Constructor?.GetParameters() ?? []).Zip(creation.Arguments))
        {
            // The compiler fills in optional arguments that the caller never wrote.
            if (!parameter.HasDefaultValue || !IsFilledIn(argument, parameter.DefaultValue))
            {
                this[parameter.Name!] = Of(argument);
            }
        }
        return this;
    }

    private AssignedMembers With(IEnumerable<MemberBinding> bindings)
    {
        foreach (var binding in bindings)
        {
            this[binding.Member.Name] = binding switch
            {
                MemberAssignment assignment => Of(assignment.Expression),
                MemberMemberBinding nested => new AssignedMembers().With(nested.Bindings),
                _ => null,
            };
        }
        return this;
    }

    private static bool IsFilledIn(Expression argument, object? defaultValue) => MemberChain.WithoutCasts(argument) switch
    {
        DefaultExpression => true,
        ConstantExpression { Value: { } value, Type.IsValueType: true } when defaultValue is null =>
            value.Equals(Activator.CreateInstance(argument.Type)),
        // Reflection gives the default of a nullable enum as a number.
        ConstantExpression { Value: Enum member } when defaultValue is not null =>
            member.Equals(Enum.ToObject(member.GetType(), defaultValue)),
        ConstantExpression constant => Equals(constant.Value, defaultValue),
        _ => false,
    };
}
