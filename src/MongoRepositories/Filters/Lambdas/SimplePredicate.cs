using System.Linq.Expressions;
using System.Reflection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Renders the usual query filter without the driver's translator, which would cost a third of a call: tests of the entity's own members
/// for a variable, a constant, null or true, joined by <c>&amp;&amp;</c>. <c>SimplePredicateTests</c> holds it to the driver's output.
/// </summary>
internal readonly struct SimplePredicate(DocumentModel entity, ParameterExpression row)
{
    // Anything larger goes the usual way, which has the limits on nesting.
    private const int MostLevels = 8;

    private static readonly Type[] ComparedTypes =
        [typeof(string), typeof(bool), typeof(int), typeof(long), typeof(Guid), typeof(ObjectId)];
    private static readonly ConstantExpression True = Expression.Constant(true);

    private readonly List<MemberTest> _tests = new(capacity: 1);

    /// <summary>Null if the predicate must be left to the driver.</summary>
    public static BsonDocument? Render(LambdaExpression predicate, DocumentModel entity)
    {
        var simple = new SimplePredicate(entity, predicate.Parameters[0]);

        // The whole shape is known before any value is read, so that the driver does not run a caller's getter a second time.
        if (!simple.TryAdd(predicate.Body, MostLevels))
        {
            return null;
        }

        var filter = new BsonDocument();
        foreach (var test in simple._tests)
        {
            if (StoredValueOf(test) is not { } value)
            {
                return null;
            }

            filter.Add(test.Member.ElementName, test.IsNegated ? new BsonDocument("$ne", value) : value);
        }

        return filter;
    }

    private static Type Plain(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    private static Expression? Converted(Expression expression) =>
        expression is UnaryExpression { NodeType: ExpressionType.Convert, Method: null } conversion ? conversion.Operand : null;

    private static bool IsVariable(Expression? expression, int levels) => expression switch
    {
        null or ConstantExpression => true,
        MemberExpression member => levels > 0 && IsVariable(member.Expression, levels - 1),
        _ => false,
    };

    private static BsonValue? StoredValueOf(MemberTest test)
    {
        if (test.Value is null)
        {
            return BsonNull.Value;
        }

        if (!TryRead(test.Value, out var value))
        {
            return null;
        }

        var codec = test.Member.Codec;
        value = codec.Type.IsEnum ? Enum.ToObject(codec.Type, value!) : value;

        // These write what their serializers would, and need no writer for it.
        var isPlain = codec is StringCodec or BooleanCodec or GuidCodec or ObjectIdCodec or { IsTextOrObjectId: true };
        var stored = isPlain ? codec.ToBsonValue(value) : codec.Serializer.ToBsonValue(value);
        return stored is BsonDocument or BsonArray or BsonRegularExpression ? null : stored;
    }

    // A variable that cannot be read is left to the driver too, which has the error for it.
    private static bool TryRead(Expression? variable, out object? value)
    {
        value = (variable as ConstantExpression)?.Value;
        if (variable is not MemberExpression member)
        {
            return true;
        }

        if (!TryRead(member.Expression, out var owner) || (owner is null && member.Expression is not null))
        {
            return false;
        }

        try
        {
            value = member.Member is FieldInfo field ? field.GetValue(owner) : ((PropertyInfo)member.Member).GetValue(owner);
            return true;
        }
        catch (TargetInvocationException)
        {
            return false;
        }
    }

    private bool TryAdd(Expression condition, int levels) => condition switch
    {
        BinaryExpression { NodeType: ExpressionType.AndAlso, Method: null } both =>
            levels > 0 && TryAdd(both.Left, levels - 1) && TryAdd(both.Right, levels - 1),
        BinaryExpression { NodeType: ExpressionType.Equal or ExpressionType.NotEqual } comparison =>
            TryAddComparison(comparison.Left, comparison.Right, isNegated: comparison.NodeType == ExpressionType.NotEqual),
        UnaryExpression { NodeType: ExpressionType.Not, Method: null } negation => TryAddFlag(negation.Operand, isNegated: true),
        _ => TryAddFlag(condition, isNegated: false),
    };

    private bool TryAddFlag(Expression flag, bool isNegated)
    {
        if (flag is MemberExpression { Member.Name: nameof(Nullable<>.HasValue), Expression: { } nullable }
            && Plain(nullable.Type) != nullable.Type)
        {
            return TryAdd(MemberAt(nullable), value: null, !isNegated);
        }

        return MemberAt(flag) is { Codec: BooleanCodec } member && TryAdd(member, True, isNegated);
    }

    private bool TryAddComparison(Expression left, Expression right, bool isNegated)
    {
        if ((Converted(right) ?? right) is ConstantExpression { Value: null })
        {
            return TryAdd(MemberAt(left), value: null, isNegated);
        }

        // C# compares enums as their numbers, and makes a value nullable to compare it with a nullable member.
        var isEnum = Converted(left) is { Type.IsEnum: true } stored && Enum.GetUnderlyingType(stored.Type) == left.Type;
        var member = MemberAt(isEnum ? Converted(left)! : left);
        var value = Converted(right) ?? right;
        if (member is null || !ComparedTypes.Contains(Plain(left.Type)) || right.Type != left.Type)
        {
            return false;
        }

        var hasMembersType = value.Type == left.Type || value.Type == Plain(member.Type);
        return hasMembersType && IsVariable(value, MostLevels) && TryAdd(member, value, isNegated);
    }

    // How the driver joins two tests of one element depends on their operators.
    private bool TryAdd(MemberModel? member, Expression? value, bool isNegated)
    {
        if (member is null || !StoredNames.IsPathStep(member.ElementName))
        {
            return false;
        }

        foreach (var earlier in _tests)
        {
            if (earlier.Member.ElementName == member.ElementName)
            {
                return false;
            }
        }

        _tests.Add(new(member, value, isNegated));
        return true;
    }

    private MemberModel? MemberAt(Expression expression) =>
        expression is MemberExpression access && access.Expression == row
        && entity.Member(access.Member.Name) is { } member && member.Type == access.Type
            ? member
            : null;

    /// <param name="Member">The member that is tested.</param>
    /// <param name="Value">What it must equal; null for a test that it is null or missing.</param>
    /// <param name="IsNegated">Whether it must not.</param>
    private readonly record struct MemberTest(MemberModel Member, Expression? Value, bool IsNegated);
}
