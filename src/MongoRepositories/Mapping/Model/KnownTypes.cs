using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.Mapping;

/// <summary>Finds the subtypes that a stored marker may name. A marker is only ever compared with these; it never loads a type.</summary>
internal sealed class KnownTypes(MappingOptions options)
{
    private readonly ConcurrentDictionary<Assembly, ILookup<Type, Type>> _subtypes = [];

    /// <summary>The assemblies that the registration scans.</summary>
    public IEnumerable<Assembly> Assemblies => options.Assemblies;

    /// <summary>The types that can be created and assigned to this one, itself among them.</summary>
    public IEnumerable<Type> ConcreteTypesOf(Type type)
    {
        if (type.IsSealed)
        {
            return [type];
        }

        var scanned = options.Assemblies.Append(type.Assembly).Distinct()
            .Where(assembly => assembly != typeof(object).Assembly)
            .SelectMany(assembly => _subtypes.GetOrAdd(assembly, Index)[type]);
        var listed = Reflect.Lineage(type).SelectMany(options.Annotations.Of).OfType<BsonKnownTypesAttribute>()
            .SelectMany(known => known.KnownTypes);
        var registered = options.Conventions.FollowsDriver ? BsonClassMap.GetRegisteredClassMaps().Select(map => map.ClassType) : [];
        return scanned.Concat(listed).Concat(registered).Concat(options.Annotations.MappedTypes).Prepend(type)
            .Where(candidate => candidate != typeof(object) && IsConcrete(candidate) && candidate.IsAssignableTo(type))
            .Distinct();
    }

    // Any class is an object, so only those with an alias count as its subtypes.
    private static ILookup<Type, Type> Index(Assembly assembly) => Reflect.TypesOf(assembly)
        .Where(type => IsConcrete(type) && !IsCompilerGenerated(type))
        .SelectMany(
            type => Reflect.Lineage(type).Skip(1).Concat(type.GetInterfaces())
                .Concat(type.IsDefined(typeof(TypeAliasAttribute), inherit: false) ? [typeof(object)] : []),
            (type, parent) => (Parent: parent, Type: type))
        .ToLookup(pair => pair.Parent, pair => pair.Type);

    // Closures and state machines are most of an assembly's types, and their names tell them faster than their attributes.
    private static bool IsCompilerGenerated(Type type) =>
        (type.IsNestedPrivate && type.Name.StartsWith('<')) || type.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);

    private static bool IsConcrete(Type type) => type is { IsAbstract: false, ContainsGenericParameters: false, IsByRefLike: false };
}
