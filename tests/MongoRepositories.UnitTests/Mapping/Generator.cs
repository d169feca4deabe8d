using System.Collections;
using System.Reflection;
using MongoDB.Bson;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>Makes values of any type from a seed, with the extremes among them, and describes them without any serializer.</summary>
internal sealed class Generator(int seed)
{
    private static readonly string[] Texts =
        ["", "a", "İıi", "日本語", "😀", "$x.y", "0123456789abcdef01234567", "\uFFFD", new('é', 5000)];

    private readonly Random _random = new(seed);

    public T Next<T>() => (T)Present(typeof(T), depth: 0);

    public static string Describe(object? value) => value switch
    {
        null => "null",
        string text => $"'{text}'",
        DateTime date => $"{date.Ticks}",
        DateTimeOffset date => $"{date.UtcTicks}",
        TimeOnly time => $"{time.Ticks}",
        IFormattable or bool or ObjectId => $"{value.GetType().Name} {value}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Describe))}]",
        _ => $"{value.GetType().Name}({string.Join(", ", value.GetType().GetProperties().Select(one => Describe(one.GetValue(value))))})",
    };

    private object? Any(Type type, int depth) =>
        (!type.IsValueType || Nullable.GetUnderlyingType(type) is not null) && (depth > 4 || _random.Next(6) == 0)
            ? null
            : Present(Nullable.GetUnderlyingType(type) ?? type, depth);

    private object Present(Type type, int depth) => Leaf(type) ?? (type.IsAssignableTo(typeof(IEnumerable))
        ? Collection(type, depth + 1)
        : Document(Pick(Subtypes(type)), depth + 1));

    private static Type[] Subtypes(Type type) => type.IsSealed
        ? [type]
        : [.. type.DeclaringType.GetNestedTypes(BindingFlags.NonPublic).Where(one => !one.IsAbstract && one.IsAssignableTo(type))];

    private object? Leaf(Type type) => type.Name switch
    {
        _ when type.IsEnum => Pick([.. Enum.GetValues(type).Cast<object>(), Enum.ToObject(type, 3)]),
        nameof(String) => Pick(Texts),
        nameof(Boolean) => _random.Next(2) == 0,
        nameof(Char) => (char)_random.Next(65536),
        nameof(Byte) => (byte)_random.Next(256),
        nameof(Int16) => (short)_random.Next(),
        nameof(Int32) => Pick(0, int.MinValue, int.MaxValue, _random.Next()),
        nameof(UInt32) => (uint)_random.Next(),
        nameof(Int64) => Pick(0, long.MinValue, long.MaxValue, _random.NextInt64()),
        nameof(Single) =>
            Pick(0.1f, float.MaxValue, float.MinValue, float.NaN, float.NegativeInfinity, float.Epsilon, _random.NextSingle()),
        nameof(Double) => Pick(-0.0, double.NaN, double.MaxValue, double.Epsilon, _random.NextDouble()),
        nameof(Decimal) => Pick(
            1.50m, decimal.MaxValue, decimal.MinValue, new(_random.Next(), _random.Next(), _random.Next(), true, (byte)_random.Next(29))),
        nameof(Guid) => new Guid(Bytes(16)),
        nameof(ObjectId) => new ObjectId(Bytes(12)),
        nameof(DateTime) => Pick(DateTime.MinValue, DateTime.MaxValue, Instant()),
        nameof(DateTimeOffset) => new DateTimeOffset(Instant()).ToOffset(TimeSpan.FromMinutes(_random.Next(-600, 600))),
        nameof(DateOnly) => Pick(DateOnly.MinValue, DateOnly.MaxValue, DateOnly.FromDateTime(Instant())),
        nameof(TimeOnly) => new TimeOnly(_random.NextInt64(TimeSpan.TicksPerDay)),
        nameof(TimeSpan) => Pick(TimeSpan.MinValue, TimeSpan.MaxValue, new(_random.NextInt64())),
        nameof(Object) => Leaf(Pick(typeof(string), typeof(int), typeof(long), typeof(double), typeof(bool), typeof(ObjectId))),
        _ => null,
    };

    private object Collection(Type type, int depth)
    {
        var count = _random.Next(4);
        if (type.GenericTypeArguments is [var key, var value])
        {
            var entries = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(key, value));
            while (count-- > 0)
            {
                entries[Present(key, depth)] = Any(value, depth);
            }

            return entries;
        }

        var item = type.GetElementType() ?? type.GenericTypeArguments[0];
        var items = Array.CreateInstance(item, count);
        while (count-- > 0)
        {
            items.SetValue(Any(item, depth), count);
        }

        return type.IsArray ? items : Activator.CreateInstance(type.IsInterface ? typeof(List<>).MakeGenericType(item) : type, [items]);
    }

    private object Document(Type type, int depth)
    {
        var constructor = type.GetConstructors()[0];
        var made = constructor.Invoke([.. constructor.GetParameters().Select(parameter => Any(parameter.ParameterType, depth))]);
        foreach (var property in type.GetProperties(BindingFlags.Instance | BindingFlags.Public).Where(one => one.CanWrite))
        {
            property.SetValue(made, Any(property.PropertyType, depth));
        }

        return made;
    }

    private DateTime Instant() => DateTime.UnixEpoch.AddMilliseconds(_random.NextInt64(-9_000_000_000_000, 9_000_000_000_000));

    private byte[] Bytes(int count) => [.. Enumerable.Range(0, count).Select(_ => (byte)_random.Next(256))];

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
