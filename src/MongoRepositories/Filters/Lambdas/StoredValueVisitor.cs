using System.Linq.Expressions;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>A walk that knows how each value is stored, also behind a parameter, a <c>Select</c> or a group's key.</summary>
internal abstract class StoredValueVisitor(MappingModel mapping) : BoundedVisitor
{
    // By a parameter, or by the type and the name of a member of an object that the query makes.
    private Dictionary<object, Codec?>? _known;

    protected MappingModel Mapping => mapping;

    /// <summary>Whether it uses nothing of the row, so that the driver evaluates it before it translates.</summary>
    protected static bool IsCallers(Expression expression)
    {
        var search = new RowSearch();
        search.Visit(expression);
        return !search.IsFound;
    }

    protected static Type Plain(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    protected static LambdaExpression? LambdaIn(Expression argument) =>
        (argument is UnaryExpression { NodeType: ExpressionType.Quote } quoted ? quoted.Operand : argument) as LambdaExpression;

    /// <summary>The codec of a stored value, or of the items of a stored list; null if that is not known.</summary>
    protected Codec? LeafOf(Expression? value) => value switch
    {
        ParameterExpression => _known?.GetValueOrDefault(value),
        UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.Quote } outer => LeafOf(outer.Operand),
        LambdaExpression lambda => LeafOf(lambda.Body),
        ConditionalExpression choice => LeafOf(choice.IfTrue) ?? LeafOf(choice.IfFalse),
        BinaryExpression { NodeType: ExpressionType.Coalesce or ExpressionType.ArrayIndex } binary => LeafOf(binary.Left),
        NewArrayExpression array => array.Expressions.Select(LeafOf).FirstOrDefault(leaf => leaf is not null),
        MemberExpression { Expression: { } owner } member => LeafOfMember(member, owner),
        MethodCallExpression call => LeafOfCall(call),
        _ => null,
    };

    /// <summary>Sees a call on the row after its operands have been visited.</summary>
    protected abstract Expression AfterCall(MethodCallExpression node);

    /// <summary>Sees the list that a call starts from, before the call's lambdas.</summary>
    protected virtual Expression AfterSource(Expression source, MethodCallExpression call) => source;

    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        if (IsCallers(node))
        {
            return node;
        }

        var (target, arguments) = (Visit(node.Object), new List<Expression>());
        foreach (var argument in node.Arguments)
        {
            foreach (var parameter in LambdaIn(argument)?.Parameters.Take(1) ?? [])
            {
                Know(parameter, LeafOf(target ?? arguments.FirstOrDefault()));
            }

            var visited = Visit(argument);
            arguments.Add(target is null && arguments.Count == 0 ? AfterSource(visited, node) : visited);
        }

        if (node is { Method.Name: nameof(Queryable.GroupBy), Arguments.Count: > 1 } && CollectionTypes.ItemOf(node.Type) is { } group)
        {
            Know((group, "KEY"), LeafOf(arguments[1]));
        }

        return AfterCall(node.Update(target, arguments));
    }

    protected override Expression VisitNew(NewExpression node)
    {
        var visited = (NewExpression)base.VisitNew(node);
        foreach (var (parameter, argument) in (node.Constructor?.GetParameters() ?? []).Zip(visited.Arguments))
        {
            Know((node.Type, parameter.Name?.ToUpperInvariant()), LeafOf(argument));
        }

        return visited;
    }

    protected override MemberAssignment VisitMemberAssignment(MemberAssignment node)
    {
        var visited = base.VisitMemberAssignment(node);
        Know((node.Member.DeclaringType, node.Member.Name.ToUpperInvariant()), LeafOf(visited.Expression));
        return visited;
    }

    private void Know(object key, Codec? leaf) => (_known ??= [])[key] = leaf;

    private Codec? LeafOfMember(MemberExpression member, Expression owner)
    {
        if (_known?.TryGetValue((member.Member.DeclaringType, member.Member.Name.ToUpperInvariant()), out var taken) == true)
        {
            return taken;
        }

        if (Reflect.IsFramework(owner.Type))
        {
            var outer = member.Member.Name is "Value" or "Values" ? LeafOf(owner) : null;
            return outer?.Kind == ValueKind.Dictionary ? outer.Item!.Leaf : outer;
        }

        if (LeafOf(owner)?.Wrapper is { Value: var wrapped })
        {
            return member.Member.Name == wrapped.Name ? wrapped.Codec : null;
        }

        var isMapped = RowMembers.Read(member) is not null && !owner.Type.Name.StartsWith('<');
        return isMapped ? mapping.CodecFor(owner.Type).Document?.Member(member.Member.Name)?.Codec.Leaf : null;
    }

    private Codec? LeafOfCall(MethodCallExpression call)
    {
        var source = call.Object ?? call.Arguments.FirstOrDefault();
        var selectors = call.Arguments.Where(argument => LambdaIn(argument) is not null).ToList();
        return call.Method.Name switch
        {
            _ when call.Method.DeclaringType == typeof(Mql) && call.Arguments is [.., ConstantExpression { Value: IBsonSerializer own }] =>
                SerializerCodecs.For(own).Leaf,
            "Select" or "SelectMany" or "Min" or "Max" when selectors.Count > 0 => LeafOf(selectors[^1]),
            "GroupBy" => LeafOf(selectors.Count > 1 ? selectors[^1] : source),
            "get_Item" => LeafOf(source) is var items && items?.Kind == ValueKind.Dictionary ? items.Item!.Leaf : items,
            "Intersect" or "Except" or "Union" or "Concat" or "Append" or "Prepend" when call.Arguments is [var first, var second] =>
                LeafOf(first) ?? LeafOf(second),
            "Where" or "Distinct" or "OrderBy" or "OrderByDescending" or "ThenBy" or "ThenByDescending" or "Reverse" or "Skip" or "Take"
                or "SkipWhile" or "TakeWhile" or "ToList" or "ToArray" or "AsQueryable" or "DefaultIfEmpty" or "Min" or "Max" or "First"
                or "FirstOrDefault" or "Last" or "LastOrDefault" or "Single" or "ElementAt" or "ElementAtOrDefault" or "op_Implicit" =>
                LeafOf(source),
            _ => null,
        };
    }

    private sealed class RowSearch : BoundedVisitor
    {
        private readonly List<ParameterExpression> _own = [];

        public bool IsFound { get; private set; }

        public override Expression? Visit(Expression? node)
        {
            IsFound |= node is { NodeType: ExpressionType.Extension } or ConstantExpression { Value: IQueryable }
                || (node is ParameterExpression parameter && !_own.Contains(parameter));
            _own.AddRange((node as LambdaExpression)?.Parameters ?? []);
            return IsFound ? node : base.Visit(node);
        }
    }
}
