using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace MongoRepositories.AspNetCore;

/// <summary>Reads a value from a URL in the same way on every machine.</summary>
/// <param name="Type">The type that is read, without <c>Nullable</c>.</param>
/// <param name="Expected">What the text must be, in words for the client.</param>
/// <param name="Parse">Gives null for text that is no such value.</param>
internal sealed partial record ValueParser(Type Type, string Expected, Func<string, object?> Parse)
{
    private const string IsoInstant = "an ISO 8601 date, such as 2024-05-31 or 2024-05-31T14:30:00Z";

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public static ValueParser For(Type declared, bool mayUnwrap = true)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        return type switch
        {
            _ when type == typeof(string) => new(type, "text without a null character", text => text.Contains('\0') ? null : text),
            _ when type == typeof(bool) => new(type, "true or false", text => bool.TryParse(text, out var value) ? value : null),
            _ when type == typeof(double) => new(type, "a number, such as 1.5", Fraction<double>),
            _ when type == typeof(float) => new(type, "a number, such as 1.5", Fraction<float>),
            _ when type == typeof(decimal) => new(type, "a number, such as 1.5", Fraction<decimal>),
            _ when type == typeof(DateTime) => new(type, IsoInstant, text => Instant(text)?.UtcDateTime),
            _ when type == typeof(DateTimeOffset) => new(type, IsoInstant, text => Instant(text)),
            _ when type == typeof(DateOnly) => new(type, "an ISO 8601 date, such as 2024-05-31", text => Day(text)),
            _ when type == typeof(TimeSpan) => new(type, "a duration, such as 14:30:00 or, with days, 1.02:30:00", text => Duration(text)),
            { IsEnum: true } => ForEnum(type),
            _ => ForTryParse(type, mayUnwrap),
        };
    }

    // No thousands separator, or 1,5 would be read as 15.
    private static object? Fraction<TNumber>(string text)
        where TNumber : INumberBase<TNumber> =>
        TNumber.TryParse(text, NumberStyles.Float, Invariant, out var value) && TNumber.IsFinite(value) ? value : null;

    private static DateOnly? Day(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", Invariant, DateTimeStyles.None, out var day) ? day : null;

    // TimeSpan.TryParse reads both 30 and 30:00:00 as thirty days.
    private static TimeSpan? Duration(string text) =>
        text.Contains(':') && TimeSpan.TryParseExact(text, "c", Invariant, out var duration) ? duration : null;

    private static DateTimeOffset? Instant(string text)
    {
        if (IsoDate().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        // A plus that was not escaped arrives as a space.
        var iso = parts["time"].Success ? $"{parts["day"]}T{parts["time"]}{parts["zone"].Value.Replace(' ', '+')}" : text;
        return DateTimeOffset.TryParse(iso, Invariant, DateTimeStyles.AssumeUniversal, out var instant) ? instant : null;
    }

    [GeneratedRegex(
        @"^(?<day>[0-9]{4}-[0-9]{2}-[0-9]{2})([Tt ](?<time>[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,9})?)?)"
        + @"(?<zone>[Zz]|[-+ ][0-9]{2}(:?[0-9]{2})?)?)?\z")]
    private static partial Regex IsoDate();

    // A client sends back what it saw in JSON, which may be the name, a name given by attribute, or the number.
    private static ValueParser ForEnum(Type type)
    {
        var fields = type.GetFields(BindingFlags.Public | BindingFlags.Static);
        var spellings = fields
            .SelectMany(field => new[] { JsonName(field), field.Name, ((Enum)field.GetValue(null)!).ToString("D") }
                .Select(text => (Text: text, Value: field.GetValue(null))))
            .ToList();
        return new(
            type,
            $"one of {string.Join(", ", fields.Select(JsonName))}",
            text => spellings.Find(one => one.Text == text).Value
                ?? spellings.Find(one => one.Text.Equals(text, StringComparison.OrdinalIgnoreCase)).Value);

        static string JsonName(FieldInfo field) => field.GetCustomAttribute<JsonStringEnumMemberNameAttribute>()?.Name ?? field.Name;
    }

    private static ValueParser ForTryParse(Type type, bool mayUnwrap)
    {
        var method = TryParseMethod(type, typeof(string), typeof(IFormatProvider), type.MakeByRefType())
            ?? TryParseMethod(type, typeof(string), type.MakeByRefType());
        if (method is null)
        {
            return mayUnwrap && Mapping.WrapperShape.Of(type) is { } shape
                ? ForWrapper(shape)
                : throw Mistakes.Of($"{type.Name} cannot be read from text. Give it a public static TryParse, or use a simpler value.");
        }

        var takesCulture = method.GetParameters().Length == 3;
        var expected = Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.UInt64
            ? string.Create(Invariant, $"a whole number from {Constant("MinValue")} to {Constant("MaxValue")}")
            : type == typeof(Guid) ? "a UUID"
            : type == typeof(TimeOnly) ? "a time, such as 14:30:00"
            : "a valid value";
        return new(type, expected, text =>
        {
            object?[] arguments = takesCulture ? [text, Invariant, null] : [text, null];
            return method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null) is true ? arguments[^1] : null;
        });

        object? Constant(string name) => type.GetField(name)!.GetValue(null);
    }

    private static ValueParser ForWrapper(Mapping.WrapperShape shape)
    {
        var inner = For(shape.ValueType);
        return new(shape.Type, inner.Type == typeof(string) ? "a valid value" : inner.Expected, text =>
        {
            try
            {
                return inner.Parse(text) is { } value ? shape.Wrap(value) : null;
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // A wrapper refuses a value with an exception of its own choosing.
                return null;
            }
        });
    }

    private static MethodInfo? TryParseMethod(Type type, params Type[] parameters) =>
        type.GetMethod("TryParse", BindingFlags.Public | BindingFlags.Static, parameters);
}
