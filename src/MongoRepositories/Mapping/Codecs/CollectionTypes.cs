using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Linq.Expressions;

namespace MongoRepositories.Mapping;

/// <summary>Recognises collection and dictionary types, and builds them from a list of their items.</summary>
internal static class CollectionTypes
{
    /// <summary>The T of the one <c>IEnumerable&lt;T&gt;</c> that a type is; null for strings.</summary>
    public static Type? ItemOf(Type type) => type == typeof(string) ? null : ArgumentsOf(type, typeof(IEnumerable<>))?[0];

    public static Type[]? KeyAndValueOf(Type type) =>
        ArgumentsOf(type, typeof(IDictionary<,>)) ?? ArgumentsOf(type, typeof(IReadOnlyDictionary<,>));

    public static Type[]? ArgumentsOf(Type type, Type genericInterface)
    {
        var found = IsFormOf(genericInterface, type) ? type : null;
        foreach (var face in type.GetInterfaces())
        {
            if (IsFormOf(genericInterface, face))
            {
                if (found is not null)
                {
                    return null;
                }

                found = face;
            }
        }

        return found?.GetGenericArguments();

        static bool IsFormOf(Type definition, Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == definition;
    }

    /// <summary>The T of each <c>IEnumerable&lt;T&gt;</c> that a type is.</summary>
    public static IEnumerable<Type> ItemsOf(Type type) => type.GetInterfaces().Append(type)
        .Where(face => face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IEnumerable<>))
        .Select(face => face.GenericTypeArguments[0]);

    /// <summary>Whether its items have items, and so on for ever, as those of a type that enumerates its own kind do.</summary>
    public static bool IsEndless(Type type, int depth = 0) =>
        depth > Limits.WriteDepth || ItemsOf(type).Any(item => IsEndless(item, depth + 1));

    /// <summary>A stack lists its top first, but the driver stores all but the concurrent one in the order pushed.</summary>
    public static bool IsStoredReversed(Type type) => IsStack(type)
        && !Reflect.Lineage(type).Any(one => one.IsGenericType && one.GetGenericTypeDefinition() == typeof(ConcurrentStack<>));

    public static bool IsStack(Type type) =>
        Reflect.Lineage(type).Any(owner => Reflect.IsFramework(owner) && owner.Name.EndsWith("Stack`1", StringComparison.Ordinal));

    public static bool CanBuild(Type collection, Type item) =>
        Building(collection, item, Expression.Parameter(typeof(List<>).MakeGenericType(item))) is not null;

    public static Func<List<TItem>, TCollection> Builder<TCollection, TItem>()
    {
        if (typeof(TCollection).IsAssignableFrom(typeof(List<TItem>)))
        {
            return static items => (TCollection)(object)items;
        }
        var list = Expression.Parameter(typeof(List<TItem>));
        var body = Expression.Convert(Building(typeof(TCollection), typeof(TItem), list)!, typeof(TCollection));
        return Expression.Lambda<Func<List<TItem>, TCollection>>(body, list).Compile();
    }

    /// <summary>The same, for a collection type that is known only at run time.</summary>
    public static Func<List<TItem>, object> BoxedBuilder<TItem>(Type collection)
    {
        var list = Expression.Parameter(typeof(List<TItem>));
        if (collection.IsAssignableFrom(list.Type))
        {
            return static items => items;
        }
        var body = Expression.Convert(Building(collection, typeof(TItem), list)!, typeof(object));
        return Expression.Lambda<Func<List<TItem>, object>>(body, list).Compile();
    }

    private static Expression? Building(Type collection, Type item, Expression list)
    {
        var pair = KeyAndValueOf(collection);
        if (collection.IsAssignableFrom(list.Type))
        {
            return list;
        }
        if (collection.IsSZArray)
        {
            return Expression.Call(list, nameof(List<>.ToArray), null);
        }
        if (IsStack(collection) && collection.Namespace == typeof(ImmutableStack).Namespace)
        {
            return Expression.Call(typeof(ImmutableStack), nameof(ImmutableStack.CreateRange), [item], TopLast(item, list));
        }
        if (Factory(collection) is var (owner, method))
        {
            return Expression.Call(owner, method, collection.GetGenericArguments(), method.StartsWith("ToFrozen", StringComparison.Ordinal)
                ? [list, Expression.Default(typeof(IEqualityComparer<>).MakeGenericType(collection.GetGenericArguments()[0]))]
                : [list]);
        }

        var plain = pair is null ? typeof(HashSet<>).MakeGenericType(item) : typeof(Dictionary<,>).MakeGenericType(pair);
        Expression plainCopy = Expression.New(plain.GetConstructor([typeof(IEnumerable<>).MakeGenericType(item)])!, list);
        if (collection.IsAssignableFrom(plain))
        {
            return plainCopy;
        }
        if (collection.IsAbstract)
        {
            return null;
        }
        if (typeof(ICollection<>).MakeGenericType(item).IsAssignableFrom(collection) && collection.GetConstructor([]) is { } empty)
        {
            return Expression.Call(typeof(CollectionTypes), nameof(Fill), [item], Expression.New(empty), list);
        }

        var source = IsStack(collection) ? TopLast(item, list)
            : pair is not null || collection == typeof(ReadOnlySet<>).MakeGenericType(item) ? plainCopy
            : list;
        return collection.GetConstructors()
            .FirstOrDefault(one => one.GetParameters() is [var only] && only.ParameterType.IsAssignableFrom(source.Type)) is { } copy
            ? Expression.New(copy, source)
            : null;
    }

    // A stack lists its top first, so it is pushed from the last item.
    private static MethodCallExpression TopLast(Type item, Expression list) =>
        Expression.Call(typeof(Enumerable), nameof(Enumerable.Reverse), [item], list);

    private static (Type Owner, string Method)? Factory(Type collection) => !Reflect.IsFramework(collection) ? null : collection.Name switch
    {
        "ImmutableArray`1" => (typeof(ImmutableArray), nameof(ImmutableArray.CreateRange)),
        "ImmutableList`1" or "IImmutableList`1" => (typeof(ImmutableList), nameof(ImmutableList.CreateRange)),
        "ImmutableHashSet`1" or "IImmutableSet`1" => (typeof(ImmutableHashSet), nameof(ImmutableHashSet.CreateRange)),
        "ImmutableSortedSet`1" => (typeof(ImmutableSortedSet), nameof(ImmutableSortedSet.CreateRange)),
        "ImmutableQueue`1" or "IImmutableQueue`1" => (typeof(ImmutableQueue), nameof(ImmutableQueue.CreateRange)),
        "ImmutableDictionary`2" or "IImmutableDictionary`2" => (typeof(ImmutableDictionary), nameof(ImmutableDictionary.CreateRange)),
        "ImmutableSortedDictionary`2" => (typeof(ImmutableSortedDictionary), nameof(ImmutableSortedDictionary.CreateRange)),
        "FrozenSet`1" => (typeof(FrozenSet), nameof(FrozenSet.ToFrozenSet)),
        "FrozenDictionary`2" => (typeof(FrozenDictionary), nameof(FrozenDictionary.ToFrozenDictionary)),
        _ => null,
    };

    private static ICollection<T> Fill<T>(ICollection<T> collection, List<T> items)
    {
        items.ForEach(collection.Add);
        return collection;
    }
}
