using System.Collections.Concurrent;
using System.Reflection;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds the entities of a collection that a stage, or a drop, knows only by its name.</summary>
internal sealed class CollectionOwners(EntityModels models)
{
    private readonly ConcurrentDictionary<Assembly, Type[]> _marked = [];

    private Type[] Filtered => field ??= [.. models.Filters.SelectMany(filter => models.Mapping.KnownTypes.ConcreteTypesOf(filter.Target))];

    private Type[] MarkedByMap => field ??=
    [
        .. models.Mapping.Annotations.MappedWith<TenantIdAttribute>().Concat(models.Mapping.Annotations.MappedWith<SoftDeleteAttribute>())
            .SelectMany(mark => models.Mapping.KnownTypes.ConcreteTypesOf(mark.Owner)),
    ];

    /// <summary>The entities whose query filters together cover the collection.</summary>
    /// <param name="collection">Its name.</param>
    /// <param name="origin">The entity of the call, if it has one.</param>
    public List<EntityModel> Of(string collection, EntityModel? origin = null)
    {
        Type[] known = origin is null ? [.. models.Registered.Keys] : [.. models.Registered.Keys, origin.Type];
        var owners = StoredIn(collection, known);
        if (owners.Count == 0)
        {
            // A class that only the template uses need not be registered, and may not have been used yet.
            var assemblies = known.Concat(models.Used).Select(type => type.Assembly).Concat(models.Mapping.KnownTypes.Assemblies);
            var marked = assemblies.Distinct().SelectMany(assembly => _marked.GetOrAdd(assembly, MarkedIn));
            owners = StoredIn(collection, marked.Concat(MarkedByMap));
        }

        owners.AddRange(StoredIn(collection, Filtered));
        var all = owners.Concat(owners.SelectMany(owner => StoredIn(collection, BasesSharedWith(owner)))).Distinct().ToList();

        // The filters of a base class bind its subtypes too.
        var widest = all.Where(owner => !all.Exists(other => other != owner && other.Family.Contains(owner.Type)));
        return [.. widest.Select(owner => models.Entity(owner.Type))];
    }

    /// <summary>The base classes and interfaces that name the collection of a class.</summary>
    public static IEnumerable<Type> BasesSharedWith(DocumentModel document) =>
        Reflect.Lineage(document.Type).Skip(1).Concat(document.Type.GetInterfaces()).Where(type =>
            document.Mapping.Annotations.Of(type).OfType<DocumentAttribute>().Any(named => named.Collection == document.Collection));

    private static Type[] MarkedIn(Assembly assembly) =>
    [
        .. Reflect.TypesOf(assembly).Where(type => type is { IsClass: true, IsAbstract: false, ContainsGenericParameters: false }
            && (Declares(type, typeof(TenantIdAttribute)) || Declares(type, typeof(SoftDeleteAttribute)))),
    ];

    private static bool Declares(Type type, Type attribute) => RestrictionRules.DeclarationsOf(type, attribute).Any();

    private List<DocumentModel> StoredIn(string collection, IEnumerable<Type> types) =>
    [
        .. types.Where(type => !type.IsValueType).Select(type => models.Mapping.EntityOf(type)).OfType<DocumentModel>()
            .Where(document => document.Collection == collection),
    ];
}
