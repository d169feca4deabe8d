using System.Linq.Expressions;
using System.Reflection;

namespace MongoRepositories.Filters;

/// <summary>Finds and evaluates the parts of a lambda that read nothing of a row.</summary>
internal sealed class CallerValues : ExpressionVisitor
{
    private readonly HashSet<ParameterExpression> _declared = [];
    private bool _readsRow;

    public static bool IsOne(Expression part)
    {
        var finder = new CallerValues();
        finder.Visit(part);
        return !finder._readsRow;
    }

    /// <summary>Null if it throws. A test before it, such as one for null, may keep the driver from ever evaluating it.</summary>
    public static ConstantExpression? Evaluate(Expression part)
    {
        try
        {
            return Expression.Constant(ValueOf(part), part.Type);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }

    protected override Expression VisitLambda<T>(Expression<T> node)
    {
        _declared.UnionWith(node.Parameters);
        return base.VisitLambda(node);
    }

    protected override Expression VisitParameter(ParameterExpression node)
    {
        _readsRow |= !_declared.Contains(node);
        return node;
    }

    // The start of a LINQ query.
    protected override Expression VisitExtension(Expression node)
    {
        _readsRow = true;
        return node;
    }

    private static object? ValueOf(Expression part) => part switch
    {
        ConstantExpression constant => constant.Value,
        MemberExpression { Member: FieldInfo field, Expression: ConstantExpression owner } => field.GetValue(owner.Value),
        _ => Expression.Lambda<Func<object?>>(Expression.Convert(part, typeof(object))).Compile(preferInterpretation: true)(),
    };
}
