using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>
/// Builds a collection of loaded references. A record's hash covers what it refers to, so records in a circle have none, and their set
/// compares them by identity. That tells them apart as well, since each document is loaded once.
/// </summary>
internal static class ReferenceSets
{
    public static object Build(object owner, MemberModel member, List<object> items, MappingModel mapping) =>
        Hashes(member.Type) && HaveNoHash(items, mapping)
            ? ByIdentity(member.Type, member.Codec.Item!.Type, items, $"{owner.GetType().Display()}.{member.Name}")
            : ((ICollectionCodec)member.Codec).Build(items);

    /// <summary>Builds the result of a method from its rows, which may be such records too.</summary>
    public static Func<List<TRow>, MappingModel, object> ResultBuilder<TRow>(Type collection, string method)
    {
        var build = CollectionTypes.BoxedBuilder<TRow>(collection);
        if (!Hashes(collection))
        {
            return (rows, _) => build(rows);
        }

        return (rows, mapping) => HaveNoHash(rows.Cast<object>(), mapping)
            ? ByIdentity(collection, typeof(TRow), [.. rows.Cast<object>()], $"The result of {method}")
            : build(rows);
    }

    private static object ByIdentity(Type set, Type item, List<object> items, string holder)
    {
        var built = item.IsValueType ? null : Reflect.Create<IIdentitySets>(typeof(IdentitySets<>), [item]).Build(set, items);
        return built ?? throw new MappingException(
            $"{holder} is a set of records that refer to each other in a circle, so they have no hash. "
            + $"Make it a HashSet or a list, or have {item.Display()} compare ids.");
    }

    private static bool HaveNoHash(IEnumerable<object> items, MappingModel mapping) =>
        items.Any(item => HashesWithoutEnd(item, mapping, depth: 0));

    private static bool Hashes(Type collection) =>
        (CollectionTypes.ArgumentsOf(collection, typeof(ISet<>)) ?? CollectionTypes.ArgumentsOf(collection, typeof(IReadOnlySet<>))
            ?? CollectionTypes.ArgumentsOf(collection, typeof(IImmutableSet<>))) is not null
        && !Reflect.Lineage(collection).Any(type => Reflect.IsFramework(type) && type.Name.Contains("Sorted", StringComparison.Ordinal));

    private static bool HashesWithoutEnd(object? value, MappingModel mapping, int depth)
    {
        var hash = value?.GetType().GetMethod(nameof(GetHashCode), []);
        if (hash?.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false) != true)
        {
            return false;
        }

        var members = mapping.CodecFor(value!.GetType()).Document?.Members ?? [];
        return depth > Limits.ReadDepth || members.Any(member => HashesWithoutEnd(member.Get(value), mapping, depth + 1));
    }

    private interface IIdentitySets
    {
        object? Build(Type set, List<object> items);
    }

    private sealed class IdentitySets<T> : IIdentitySets
        where T : class
    {
        public object? Build(Type set, List<object> items) =>
            set.IsAssignableFrom(typeof(HashSet<T>)) ? new HashSet<T>(items.Cast<T>(), ReferenceEqualityComparer.Instance)
            : set.IsAssignableFrom(typeof(ImmutableHashSet<T>)) ? items.Cast<T>().ToImmutableHashSet<T>(ReferenceEqualityComparer.Instance)
            : null;
    }
}
