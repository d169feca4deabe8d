using System.Collections;
using System.Runtime.CompilerServices;

namespace MongoRepositories.Mapping;

/// <summary>Looks into the holders that the driver's serializers read, which no codec shows: tuples, pairs, groups and grids.</summary>
internal static class Composites
{
    /// <summary>The types of what it holds; none if it is no such holder.</summary>
    public static Type[] PartTypes(Type type) =>
        Nullable.GetUnderlyingType(type) is { } present ? PartTypes(present)
        : type is { IsArray: true, IsSZArray: false } ? [type.GetElementType()!]
        : Reflect.IsFramework(type) && (type.IsAssignableTo(typeof(ITuple)) || IsPair(type)) ? type.GenericTypeArguments
        : CollectionTypes.ArgumentsOf(type, typeof(IGrouping<,>)) ?? CollectionTypes.ArgumentsOf(type, typeof(IOrderedEnumerable<>)) ?? [];

    public static IEnumerable<object?> Parts(object holder) => holder switch
    {
        ITuple tuple => Enumerable.Range(0, tuple.Length).Select(index => tuple[index]),
        IEnumerable items => items.Cast<object?>().Append(Property(holder, "Key")),
        _ => [Property(holder, "Key"), Property(holder, "Value")],
    };

    private static bool IsPair(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(KeyValuePair<,>);

    private static object? Property(object holder, string name) => holder.GetType().GetProperty(name)?.GetValue(holder);
}
