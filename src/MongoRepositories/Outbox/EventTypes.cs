using System.Collections.Concurrent;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Outbox;

/// <summary>The names of event classes. A stored name is only ever compared with those of known classes; it never loads a type.</summary>
/// <param name="entities">The registration's entities.</param>
/// <param name="handlers">The service types of the container's handlers. An open generic one is among them as such.</param>
internal sealed class EventTypes(EntityModels entities, IReadOnlyList<Type> handlers)
{
    private readonly ConcurrentDictionary<Type, string> _checkedNames = [];

    private readonly Type[] _handled =
        [.. handlers.Select(handler => handler.IsConstructedGenericType ? handler.GenericTypeArguments[0] : typeof(object))];

    public bool HasAnyHandler => _handled.Length > 0;

    private MappingModel Mapping => entities.Mapping;

    private ILookup<string, Type> ByName => field ??= Index();

    /// <summary>The class that a stored name stands for; null if there is none, or more than one.</summary>
    public Type? Named(string name) => ByName[name].ToList() is [var only] ? only : null;

    /// <summary>Whether a handler is registered that may take the class. The constraints of an open generic one are not checked.</summary>
    public bool HasHandler(Type type) => Array.Exists(_handled, type.IsAssignableTo);

    /// <summary>The name to store an event under.</summary>
    /// <param name="type">The event's class.</param>
    /// <param name="isDeliveredHere">Whether this process must be able to find the class by that name.</param>
    /// <exception cref="MappingException">The event could not be delivered.</exception>
    public string CheckedName(Type type, bool isDeliveredHere) =>
        _checkedNames.TryGetValue(type, out var name) ? name : _checkedNames[type] = Check(type, isDeliveredHere);

    private string Check(Type type, bool isDeliveredHere)
    {
        var name = AliasOf(type) ?? type.ToString();
        var problem = ModelGraph.ProblemsOf(Mapping.CodecFor(type)).FirstOrDefault();
        if (problem is null && isDeliveredHere && Named(name) != type)
        {
            problem = ByName[name].Any(other => other != type)
                ? $"another class is stored as {Wording.Quote(name)} too. Give each its own [TypeAlias]."
                : $"the registration does not know its class. Register a handler for that very class, or call Map<{type.Display()}>.";
        }

        return problem is null ? name : throw new MappingException(
            $"Nothing was written, as the outbox could not deliver the domain event {type.Display()}: {problem}");
    }

    private string? AliasOf(Type type) => Mapping.Annotations.Of(type).OfType<TypeAliasAttribute>().FirstOrDefault()?.Alias;

    private ILookup<string, Type> Index()
    {
        var registered = entities.Registered.Values.ToList();
        var bases = _handled.Concat(registered.Select(entity => entity.Events?.EventType).OfType<Type>())
            .Where(type => type != typeof(object))
            .ToList();
        var assemblies = bases.Concat(registered.Select(entity => entity.Type)).Where(type => !Reflect.IsFramework(type))
            .Select(type => type.Assembly)
            .Union(Mapping.KnownTypes.Assemblies);

        // Any other class is listed only while no handler could get it. Its events are then never read.
        var hasHandlerForAll = _handled.Contains(typeof(object));
        return assemblies.SelectMany(Reflect.TypesOf).Concat(bases)
            .Where(type => type is { IsAbstract: false, ContainsGenericParameters: false })
            .Where(type => !hasHandlerForAll || bases.Exists(type.IsAssignableTo) || type.IsDefined(typeof(TypeAliasAttribute), false))
            .Union(Mapping.KnownTypes.ConcreteTypesOf(typeof(object)))
            .SelectMany(type => new[] { AliasOf(type), type.ToString() }.OfType<string>().Distinct(), (type, name) => (type, name))
            .ToLookup(pair => pair.name, pair => pair.type, StringComparer.Ordinal);
    }
}
