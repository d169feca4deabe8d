using System.Linq.Expressions;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Gives a caller's value the stored form of the member that it meets, where the driver would write it by its global rules:
/// <c>p.Roles.Intersect(roles)</c> would compare numbers with names.
/// </summary>
internal sealed class StoredOperands(MappingModel mapping) : StoredValueVisitor(mapping)
{
    // The parts of predicates that the driver can send as plain conditions, where it knows the member's form itself.
    private readonly HashSet<Expression> _conditions = [];

    public static Expression Apply(Expression expression, MappingModel mapping)
    {
        var operands = new StoredOperands(mapping);
        operands.NoteConditions((expression as LambdaExpression)?.Body);
        return operands.Visit(expression);
    }

    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        if (node.Method.DeclaringType == typeof(Queryable) && node is
            {
                Method.Name: "Where" or "Count" or "LongCount" or "Any" or "First"
            or "FirstOrDefault" or "Single" or "SingleOrDefault", Arguments: [_, var predicate]
            })
        {
            NoteConditions(LambdaIn(predicate)?.Body);
        }

        return base.VisitMethodCall(Overlaps.AsContains(node, IsCallers) ?? node);
    }

    // The driver writes a constant that is compared with a member, but not one that a condition chooses.
    protected override Expression VisitBinary(BinaryExpression node)
    {
        var visited = (BinaryExpression)base.VisitBinary(node);
        return node.NodeType is ExpressionType.Equal or ExpressionType.NotEqual or ExpressionType.Coalesce
            ? visited.Update(Chosen(visited.Left, visited.Right), visited.Conversion, Chosen(visited.Right, visited.Left))
            : visited;
    }

    protected override Expression AfterSource(Expression source, MethodCallExpression call)
    {
        var takesLambda = call.Arguments is [_, var second, ..] && LambdaIn(second) is not null;
        if (!takesLambda || !IsCallers(source) || CollectionTypes.ItemOf(source.Type) is not { } item || IsPlainCondition(call))
        {
            return source;
        }

        var search = new ValueSearch(this, Plain(item));
        search.Visit(call.Arguments[1]);
        return InFormOf(search.Found, source);
    }

    protected override Expression AfterCall(MethodCallExpression node)
    {
        var operands = (node.Object is null ? node.Arguments : node.Arguments.Prepend(node.Object)).ToList();
        var meetsMember = node.Method.Name is "Intersect" or "Except" or "Union" or "Concat" or "SequenceEqual" or "SetEquals"
            or "IsSubsetOf" or "DefaultIfEmpty";
        if (!meetsMember || operands is not [var first, var second, .. [] or [ConstantExpression { Value: null }]]
            || first.Type == typeof(string))
        {
            return node;
        }

        (operands[0], operands[1]) = (InFormOf(LeafOf(second), first), InFormOf(LeafOf(first), second));
        return node.Object is null ? node.Update(null, operands) : node.Update(operands[0], operands[1..]);
    }

    /// <summary>Whether it is <c>values.Any(v => list.Contains(v))</c> or the like, which becomes <c>$in</c> or <c>$all</c>.</summary>
    private bool IsPlainCondition(MethodCallExpression call)
    {
        if (!_conditions.Contains(call) || LambdaIn(call.Arguments[1]) is not { Parameters: [var item], Body: var test })
        {
            return false;
        }

        var isContains = test is MethodCallExpression { Method.Name: "Contains" } contains && contains.Arguments.Contains(item);
        var isEquality = test is BinaryExpression { NodeType: ExpressionType.Equal } equal && (equal.Left == item || equal.Right == item);
        return call.Method.Name == "Any" ? isContains || isEquality : call.Method.Name == "All" && isContains;
    }

    private void NoteConditions(Expression? predicate)
    {
        var waiting = new Stack<Expression?>([predicate]);
        while (waiting.TryPop(out var part))
        {
            if (part is BinaryExpression { NodeType: ExpressionType.AndAlso or ExpressionType.OrElse } both)
            {
                waiting.Push(both.Left);
                waiting.Push(both.Right);
            }
            else if (part is UnaryExpression { NodeType: ExpressionType.Not } negation)
            {
                waiting.Push(negation.Operand);
            }
            else if (part is MethodCallExpression)
            {
                _conditions.Add(part);
            }
        }
    }

    private Expression Chosen(Expression value, Expression other) => value switch
    {
        UnaryExpression { NodeType: ExpressionType.Convert } cast => cast.Update(Chosen(cast.Operand, other)),
        ConditionalExpression choice when !IsCallers(choice.Test) =>
            choice.Update(choice.Test, Branch(choice.IfTrue, other), Branch(choice.IfFalse, other)),
        _ => value,
    };

    private Expression Branch(Expression value, Expression other) => InFormOf(LeafOf(other), Chosen(value, other));

    /// <summary>A caller's value, or list of them, with the serializer of a stored value. Anything else stays as it is.</summary>
    private Expression InFormOf(Codec? leaf, Expression value)
    {
        var isWrittenAlike = leaf is null or StringCodec or { Kind: ValueKind.Any }
            || (Plain(leaf.Type).IsPrimitive && leaf.Kind != ValueKind.Text && !Mapping.IsCustomized(Plain(leaf.Type)));
        if (isWrittenAlike || !IsCallers(value))
        {
            return value;
        }

        // C# turns an array into a span for some operators.
        if (value is MethodCallExpression { Method.Name: "op_Implicit", Arguments: [var array] } span)
        {
            return span.Update(null, [InFormOf(leaf, array)]);
        }

        if (CodecAs(leaf!, value.Type) is { } single)
        {
            return Constant(value, single);
        }

        if (CollectionTypes.ItemOf(value.Type) is not { } item || CodecAs(leaf!, item) is not { } items)
        {
            return value;
        }

        var isStorable = Mapping.CodecFor(value.Type) is ICollectionCodec && !value.Type.IsInterface;
        var list = isStorable ? value : Expression.Call(typeof(Enumerable), nameof(Enumerable.ToList), [item], value);
        return Constant(list, Mapping.CodecFor(list.Type).WithItem(items));
    }

    private static MethodCallExpression Constant(Expression value, Codec codec)
    {
        Func<object, IBsonSerializer<object>, object> constant = Mql.Constant;
        var method = constant.Method.GetGenericMethodDefinition().MakeGenericMethod(codec.Type);

        // The driver looks up a serializer for every constant, and could make none for the serializer's own class.
        return Expression.Call(method, value, Expression.Constant(codec.Serializer, method.GetParameters()[1].ParameterType));
    }

    private static Codec? CodecAs(Codec leaf, Type type) =>
        leaf.Type == type ? leaf
        : Plain(leaf.Type) != Plain(type) ? null
        : leaf.Serializer is INullableSerializer nullable ? SerializerCodecs.For(nullable.ValueSerializer)
        : Codec.Create(typeof(NullableCodec<>), [leaf.Type], leaf);

    /// <summary>Finds the first stored value of a type in a lambda.</summary>
    private sealed class ValueSearch(StoredOperands operands, Type type) : BoundedVisitor
    {
        public Codec? Found { get; private set; }

        protected override Expression VisitMember(MemberExpression node) => base.VisitMember((MemberExpression)Seen(node));

        protected override Expression VisitParameter(ParameterExpression node) => Seen(node);

        private Expression Seen(Expression value)
        {
            var leaf = operands.LeafOf(value);
            leaf = leaf?.Kind == ValueKind.Dictionary ? leaf.Item!.Leaf : leaf;
            Found ??= leaf is not null && Plain(leaf.Type) == type ? leaf : null;
            return value;
        }
    }
}
