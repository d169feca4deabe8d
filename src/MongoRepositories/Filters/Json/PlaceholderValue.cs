using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>A value that the registration names for <c>?#name</c>.</summary>
internal sealed record QueryValue(Type Type, Func<IServiceProvider, object?> Get);

/// <summary>Where a placeholder gets its value.</summary>
/// <param name="Method">The method, for errors.</param>
/// <param name="Name">The parameter, or the registered value.</param>
/// <param name="Type">The declared type.</param>
/// <param name="Get">Reads it.</param>
internal sealed record PlaceholderSource(string Method, string Name, Type Type, Func<CallValues, object?> Get)
{
    public object Required(CallValues values) =>
        Get(values) ?? throw new ArgumentNullException(
            Name, $"{Method} needs a value here, as it is a list or part of a text. Null does not skip a condition.");

    /// <summary>The value as part of a text. A wrapper gives its value, as a record's own text is "Slug { Value = ... }".</summary>
    public string Text(CallValues values, MappingModel mapping)
    {
        var value = Required(values);
        var wrapper = mapping.MayUnwrap(value.GetType()) ? mapping.CodecFor(value.GetType()).Wrapper : null;
        return TextOf(wrapper?.Unwrap(value) ?? value);
    }

    private static string TextOf(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        IFormattable date and (DateTime or DateTimeOffset or DateOnly) => date.ToString("O", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };
}

/// <summary>Puts an argument into a command so that, whatever it holds, the server takes it as a value.</summary>
internal sealed class PlaceholderValue(PlaceholderSource source, Codec? member, MappingModel mapping)
{
    // Only a parameter that is declared as a pattern is one.
    private bool IsPattern => IsPatternType(source.Type) || IsPatternType(CollectionTypes.ItemOf(source.Type));

    public BsonTemplate For(ValueRole role) => role switch
    {
        ValueRole.Equality or ValueRole.Pattern when IsPattern => values => Stored(source.Required(values), member),
        ValueRole.Pattern => values => Patterns.Create(JsonTemplate.Escape(source.Text(values, mapping)), "", source.Name),
        ValueRole.Equality => values => BsonFilter.EqualTo(Stored(source.Get(values), member)),
        ValueRole.Expression => values => Pipelines.Literal(Stored(source.Get(values), member)),
        ValueRole.Setting => values => Setting(Stored(source.Get(values), member)),
        ValueRole.Pushed => values =>
            Item(source.Get(values)) is var item && item.IsBsonDocument ? new BsonDocument("$each", new BsonArray { item }) : item,
        ValueRole.Alternatives or ValueRole.List => values => new BsonArray(Items(source.Required(values))),
        _ => values => Stored(source.Get(values), member),
    };

    public BsonTemplate ForItem() => values => Listed(source.Get(values));

    public static bool IsPatternType(Type? type) => type == typeof(Regex) || type == typeof(BsonRegularExpression);

    private BsonValue Setting(BsonValue value) => !IsExpression(value) ? value : throw new ArgumentException(
        $"{source.Method}: this value would be taken for a field or an operator. Pass a plain value.", source.Name);

    private static bool IsExpression(BsonValue value) => value switch
    {
        BsonString text => text.Value.StartsWith('$'),
        BsonArray items => items.Any(IsExpression),
        BsonDocument fields => fields.Any(field => field.Name.StartsWith('$') || IsExpression(field.Value)),
        _ => false,
    };

    private static IEnumerable<object?>? ItemsOf(object value) =>
        value is IEnumerable items and not (string or byte[] or IDictionary or IDictionary<string, object?> or BsonDocument)
            ? ListLimit.ItemsOf(items)
            : null;

    private static bool Suits(Codec codec, object value) =>
        Arguments.Fits(codec, value) || (Numbers.IsNumeric(value.GetType()) && Numbers.IsNumeric(codec.Type));

    private IEnumerable<BsonValue> Items(object list) => (ItemsOf(list) ?? [list]).Select(Listed);

    private BsonValue Listed(object? value)
    {
        var item = Item(value);
        var isOperator = item is BsonDocument { ElementCount: > 0 } document && document.GetElement(0).Name is ['$', ..] and not "$ref";
        return isOperator || (item.IsBsonRegularExpression && !IsPattern)
            ? throw new ArgumentException(
                $"{source.Method}: an item of this list would be taken for an operator or a pattern. Pass plain values.", source.Name)
            : item;
    }

    private BsonValue Item(object? value) => Stored(value, member?.Kind == ValueKind.Collection ? member.Item : member);

    /// <summary>With the member's codec where the value suits it, or its items; otherwise as its own type is stored.</summary>
    private BsonValue Stored(object? value, Codec? codec, int depth = 0) => value switch
    {
        null => BsonNull.Value,
        _ when depth > Limits.QueryDepth || (value is BsonValue given && BsonSize.IsDeeperThan(given, Limits.QueryDepth)) =>
            throw NestingLimit.TooDeep($"value of '{source.Name}' in {source.Method}"),
        Regex or BsonRegularExpression => Patterns.Given(value, ignoreCase: false, source.Name),
        _ when codec is not null && Suits(codec, value) => Arguments.ToBson(codec, value),
        _ when codec?.Kind == ValueKind.Collection => Stored(value, codec.Item, depth),
        BsonValue asItIs => asItIs,
        _ when ItemsOf(value) is { } items => new BsonArray(items.Select(item => Stored(item, codec, depth + 1))),
        _ => mapping.CodecFor(value.GetType()).ToBsonValue(value),
    };
}
