using System.Linq.Expressions;
using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace MongoRepositories.AspNetCore;

/// <summary>One allowed filter parameter.</summary>
/// <param name="Name">Its name, without a route's prefix.</param>
/// <param name="Parser">Reads one of its values.</param>
/// <param name="Match">How it compares; null for the application's own condition.</param>
/// <param name="Condition">Makes the condition on an entity from one or more values.</param>
internal sealed record FilterRule<T>(
    string Name, ValueParser Parser, FilterMatch? Match, Func<Expression, IReadOnlyList<object>, Expression> Condition)
{
    public bool TakesSeveral => Match is not >= FilterMatch.GreaterThan;

    public static FilterRule<T> For(StoredProperty property, FilterMatch match, string? name)
    {
        var type = property.Item?.ValueType ?? property.Steps[^1].Type;
        var parser = ValueParser.For(type, mayUnwrap: !property.IsDocument);
        Func<Expression, IReadOnlyList<object>, Expression> test = match switch
        {
            FilterMatch.Equal => IsAmong,
            >= FilterMatch.EqualIgnoreCase and <= FilterMatch.ContainsIgnoreCase => property.IsStoredAsText()
                ? (text, values) => AnyOf([.. values.Select(value => Matches(text, (string)value, match))])
                : throw Mistakes.Of($"{match} needs text that is stored as it is, which an id or a converted value is not. Use Equal."),
            >= FilterMatch.GreaterThan and <= FilterMatch.LessThanOrEqual => IsOrdered(parser.Type)
                ? (value, bounds) => Expression.MakeBinary(Comparison(match), value, Expression.Constant(bounds[0], type))
                : throw Mistakes.Of($"{match} needs a number, a date or a time. Use Equal, or a condition of your own."),
            _ => throw Mistakes.Of($"{match} is no FilterMatch. Use one of its names."),
        };

        if (match >= FilterMatch.GreaterThan && IsNumber(parser.Type) && property.Stored(parser.Parse("1")!) is BsonString)
        {
            throw Mistakes.Of($"{match} needs a number that is stored as one. As text, 9 is above 10. Store it as a number, or use Equal.");
        }

        if (match is FilterMatch.Equal or >= FilterMatch.GreaterThan)
        {
            parser = OnlyStorable(parser, property);
        }

        var item = Expression.Parameter(type, "item");
        return new(name ?? property.DefaultName, parser, match, (entity, values) => property.Item is null
            ? test(property.On(entity), values)
            : AnyItem(property.On(entity), Expression.Lambda(test(item, values), item)));
    }

    public static FilterRule<T> Custom<TValue>(string name, Func<TValue, Expression<Func<T, bool>>> condition) => new(
        name,
        ValueParser.For(typeof(TValue)),
        Match: null,
        (entity, values) => AnyOf(
        [
            .. values.Select(value => condition((TValue)value))
                .Select(lambda => new Substitution(lambda.Parameters[0], entity).Visit(lambda.Body)),
        ]));

    // The driver would otherwise fail on such a value while it writes the query.
    private static ValueParser OnlyStorable(ValueParser parser, StoredProperty property) => parser with
    {
        Parse = text => parser.Parse(text) is { } value && property.Stored(value) is not null ? value : null,
        Expected = parser.Type == typeof(string) ? "a valid value" : parser.Expected,
    };

    // A collection that is a struct, such as ImmutableArray, needs the cast.
    private static MethodCallExpression AnyItem(Expression items, LambdaExpression test)
    {
        var type = test.Parameters[0].Type;
        var source = items.Type.IsValueType ? Expression.Convert(items, typeof(IEnumerable<>).MakeGenericType(type)) : items;
        return Expression.Call(typeof(Enumerable), nameof(Enumerable.Any), [type], source, test);
    }

    // One value goes the same way as several: the server treats both alike, and the type needs no == operator.
    private static MethodCallExpression IsAmong(Expression value, IReadOnlyList<object> values)
    {
        var typed = Array.CreateInstance(value.Type, values.Count);
        for (var index = 0; index < values.Count; index++)
        {
            typed.SetValue(values[index], index);
        }

        return Expression.Call(typeof(Enumerable), nameof(Enumerable.Contains), [value.Type], Expression.Constant(typed), value);
    }

    // The end is \z, as $ also matches before a last newline.
    private static MethodCallExpression Matches(Expression text, string value, FilterMatch match)
    {
        var escaped = Regex.Escape(value);
        var pattern = match switch
        {
            FilterMatch.EqualIgnoreCase => $@"^{escaped}\z",
            FilterMatch.StartsWith or FilterMatch.StartsWithIgnoreCase => $"^{escaped}",
            _ => escaped,
        };
        var options = match is FilterMatch.StartsWith or FilterMatch.Contains
            ? RegexOptions.None
            : RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
        return Expression.Call(
            typeof(Regex), nameof(Regex.IsMatch), null, text, Expression.Constant(pattern), Expression.Constant(options));
    }

    // Balanced, as the driver walks the tree by recursion.
    private static Expression AnyOf(ReadOnlySpan<Expression> tests) => tests.Length == 1
        ? tests[0]
        : Expression.OrElse(AnyOf(tests[..(tests.Length / 2)]), AnyOf(tests[(tests.Length / 2)..]));

    private static bool IsNumber(Type type) => !type.IsEnum && Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal;

    private static bool IsOrdered(Type type) => IsNumber(type) || type == typeof(DateTime)
        || type == typeof(DateTimeOffset) || type == typeof(DateOnly) || type == typeof(TimeOnly) || type == typeof(TimeSpan);

    private static ExpressionType Comparison(FilterMatch match) => match switch
    {
        FilterMatch.GreaterThan => ExpressionType.GreaterThan,
        FilterMatch.GreaterThanOrEqual => ExpressionType.GreaterThanOrEqual,
        FilterMatch.LessThan => ExpressionType.LessThan,
        _ => ExpressionType.LessThanOrEqual,
    };
}
