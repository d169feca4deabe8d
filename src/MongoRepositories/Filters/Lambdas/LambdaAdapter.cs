using System.Linq.Expressions;
using MongoDB.Driver;
using MongoDB.Driver.Linq;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Rewrites the parts of a caller's expression for which the driver's translator goes by its global rules, and not by the serializer
/// that it was given: the members of a subtype after a cast or <c>OfType</c>, and a date that meets a computed one.
/// </summary>
internal sealed class LambdaAdapter(MappingModel mapping) : System.Linq.Expressions.ExpressionVisitor
{
    private readonly HashSet<Type> _subtypes = [];
    private int _parametersSeen;

    public static T Adapt<T>(T expression, MappingModel mapping)
        where T : Expression
    {
        var bounded = new ListGuard().Visit(expression);
        var allowed = new TextOrderGuard(mapping).Visit(new TextComparisons().Visit(new MixedOperands(mapping).Visit(bounded)));
        var adapted = StoredOperands.Apply(new EnumEqualities().Visit(allowed), mapping);
        return (T)new LambdaAdapter(mapping).Visit(new NullTests().Visit(adapted));
    }

    protected override Expression VisitParameter(ParameterExpression node)
    {
        _parametersSeen++;
        return node;
    }

    protected override Expression VisitUnary(UnaryExpression node)
    {
        if (node.NodeType is ExpressionType.Convert or ExpressionType.TypeAs && IsSubtype(node.Type, node.Operand.Type))
        {
            _subtypes.Add(node.Type);
        }

        return base.VisitUnary(node);
    }

    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        if (node.Method.DeclaringType == typeof(DateTime) || SoughtDate(node) is not null)
        {
            return VisitDateCall(node);
        }

        if (node is not { Method.Name: nameof(Queryable.OfType), Arguments: [var source], Type.GenericTypeArguments: [var type] }
            || CollectionTypes.ItemOf(source.Type) is not { } declared || !IsSubtype(type, declared))
        {
            return base.VisitMethodCall(node);
        }

        _subtypes.Add(type);
        var visited = base.VisitMethodCall(node);
        var serializer = Expression.Constant(mapping.CodecFor(type).Serializer);
        return node.Method.DeclaringType == typeof(Queryable) && YieldsWholeDocuments(source)
            ? Expression.Call(typeof(MongoQueryable), nameof(MongoQueryable.As), [type, type], visited, serializer)
            : visited;
    }

    protected override Expression VisitMember(MemberExpression node)
    {
        var owner = VisitPart(node.Expression, out var isStored);
        if (!isStored || !_subtypes.Contains(owner!.Type))
        {
            return node.Update(owner);
        }

        var member = mapping.CodecFor(owner.Type).Document?.Member(node.Member.Name);
        if (member is null || !member.Type.IsAssignableTo(node.Type))
        {
            throw new ExpressionNotSupportedException(node, because: $"{node.Member.Name} is not stored");
        }

        return Expression.Call(
            typeof(Mql),
            nameof(Mql.Field),
            [owner.Type, member.Type],
            owner,
            Expression.Constant(member.ElementName),
            Expression.Constant(member.Codec.Serializer));
    }

    protected override Expression VisitBinary(BinaryExpression node)
    {
        Expression left = VisitPart(node.Left, out var isLeftStored)!, right = VisitPart(node.Right, out var isRightStored)!;
        return node.Update(
            !isLeftStored && isRightStored && IsComputed(node.Right) ? AsUtc(left) : left,
            VisitAndConvert(node.Conversion, nameof(VisitBinary)),
            !isRightStored && isLeftStored && IsComputed(node.Left) ? AsUtc(right) : right);
    }

    private MethodCallExpression VisitDateCall(MethodCallExpression node)
    {
        var operands = (node.Object is null ? node.Arguments : node.Arguments.Prepend(node.Object))
            .Select(operand => (Given: operand, Visited: VisitPart(operand, out var isStored)!, IsStored: isStored))
            .ToList();

        // Only a comparison hands the caller's date to the serializer of a stored member.
        var isComparison = node.Method.Name is "Equals" or "Compare" or "CompareTo" or "Contains";
        var needsUtc = operands.Exists(one => one.IsStored && (!isComparison || IsComputed(one.Given)));
        if (needsUtc && !mapping.Conventions.FollowsDriver && SoughtDate(node) is { } sought && !operands[0].IsStored)
        {
            // C# turns an array into a span here, which nothing can enumerate.
            var dates = operands[0].Visited is MethodCallExpression { Method.Name: "op_Implicit", Arguments: [var array] }
                ? array
                : operands[0].Visited;
            var specified = Expression.Call(typeof(LambdaAdapter), nameof(SpecifyAll), [sought.Type], dates);
            return Expression.Call(typeof(Enumerable), nameof(Enumerable.Contains), [sought.Type], specified, operands[1].Visited);
        }

        var adapted = operands.ConvertAll(one => needsUtc && !one.IsStored ? AsUtc(one.Visited) : one.Visited);
        return node.Object is null ? node.Update(null, adapted) : node.Update(adapted[0], adapted[1..]);
    }

    /// <summary>The date in <c>dates.Contains(date)</c>, whichever <c>Contains</c> that is.</summary>
    private static Expression? SoughtDate(MethodCallExpression call) =>
        call.Method.Name == nameof(Enumerable.Contains)
        && call.Arguments.Skip(call.Object is null ? 1 : 0).ToList() is [var sought, .. [] or [ConstantExpression { Value: null }]]
        && (sought.Type == typeof(DateTime) || sought.Type == typeof(DateTime?))
            ? sought
            : null;

    // A stored member has a serializer, which decides for itself what an unspecified kind means.
    private static bool IsComputed(Expression date) => date is UnaryExpression lifted
        ? IsComputed(lifted.Operand)
        : date is not MemberExpression member || member.Member.DeclaringType == typeof(DateTime);

    // After other operators the driver may wrap each value in a document, which its own serializer has to open.
    private static bool YieldsWholeDocuments(Expression source) => source is not MethodCallExpression call
        || call.Method.Name == nameof(MongoQueryable.As)
        || (call.Method.Name is "Where" or "OfType" or "OrderBy" or "OrderByDescending" or "ThenBy" or "ThenByDescending"
                or "Skip" or "Take"
            && YieldsWholeDocuments(call.Arguments[0]));

    private static DateTime Specify(DateTime value) => UtcDateTimeSerializer.Specify(value);

    private static DateTime? SpecifyNullable(DateTime? value) => value is { } date ? Specify(date) : null;

    private static List<T> SpecifyAll<T>(IEnumerable<T> values) =>
        [.. values.Select(value => value is DateTime date ? (T)(object)Specify(date) : value)];

    private bool IsSubtype(Type type, Type declared) =>
        type != declared && !type.IsValueType && type.IsAssignableTo(declared) && mapping.CodecFor(type).Document is not null;

    private Expression AsUtc(Expression value) =>
        mapping.Conventions.FollowsDriver ? value
        : value.Type == typeof(DateTime) ? Expression.Call(typeof(LambdaAdapter), nameof(Specify), null, value)
        : value.Type == typeof(DateTime?) ? Expression.Call(typeof(LambdaAdapter), nameof(SpecifyNullable), null, value)
        : value;

    // What uses no parameter is the caller's own value, which the driver evaluates before it translates.
    private Expression? VisitPart(Expression? part, out bool isStored)
    {
        var before = _parametersSeen;
        var visited = Visit(part);
        isStored = _parametersSeen > before;
        return visited;
    }
}
