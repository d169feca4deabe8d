using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.Configuration;

/// <summary>What a container's descriptors show of which service takes which. It cannot see what a factory function asks for.</summary>
internal sealed class ServiceGraph(IServiceCollection descriptors)
{
    private readonly ILookup<Type, ServiceDescriptor> _byType =
        descriptors.Where(service => !service.IsKeyedService).ToLookup(service => service.ServiceType);

    public bool HasScoped { get; } = descriptors.Any(service => service.Lifetime == ServiceLifetime.Scoped);

    /// <summary>The types that are registered without a key.</summary>
    public IEnumerable<Type> ServiceTypes => _byType.Select(same => same.Key);

    /// <summary>Each singleton's class, by each type that it takes, itself or through transient services.</summary>
    public ILookup<Type, Type> Singletons => field ??= descriptors
        .Where(service => service.Lifetime == ServiceLifetime.Singleton)
        .Select(service => service.IsKeyedService ? service.KeyedImplementationType : service.ImplementationType)
        .OfType<Type>().Distinct()
        .SelectMany(singleton => Reach(ParametersOf(singleton)), (singleton, taken) => (Singleton: singleton, Taken: taken))
        .ToLookup(pair => pair.Taken.Type, pair => pair.Singleton);

    public ServiceDescriptor? Last(Type type) => _byType[type].LastOrDefault();

    /// <summary>The scoped services that resolving a type would resolve, the type's own among them.</summary>
    public IEnumerable<Service> ScopedBehind(Type type) => Reach([type]).Where(service => service.Lifetime == ServiceLifetime.Scoped);

    private static IEnumerable<Type> ParametersOf(Type implementation) =>
        (implementation.GetConstructors().MaxBy(constructor => constructor.GetParameters().Length)?.GetParameters() ?? [])
            .Where(parameter => !parameter.IsDefined(typeof(FromKeyedServicesAttribute), inherit: false))
            .Select(parameter => parameter.ParameterType);

    private static Type? Closed(Type? definition, Type service)
    {
        try
        {
            return definition?.MakeGenericType(service.GenericTypeArguments);
        }
        catch (ArgumentException)
        {
            // Its constraints do not allow the type.
            return null;
        }
    }

    // A transient service lives as long as what takes it, so the walk goes on through those alone.
    private HashSet<Service> Reach(IEnumerable<Type> types)
    {
        // A generic class can take an ever larger form of itself.
        const int MostServices = 1000;
        HashSet<Service> reached = [];
        Queue<Type> waiting = new(types);
        while (reached.Count < MostServices && waiting.TryDequeue(out var type))
        {
            foreach (var service in Resolve(type))
            {
                if (reached.Add(service) && service is { Lifetime: ServiceLifetime.Transient, Implementation: { } implementation })
                {
                    ParametersOf(implementation).ToList().ForEach(waiting.Enqueue);
                }
            }
        }

        return reached;
    }

    private IEnumerable<Service> Resolve(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IEnumerable<>)
        ? Registered(type.GenericTypeArguments[0])
        : Registered(type).TakeLast(1);

    // A closed registration wins over an open one.
    private IEnumerable<Service> Registered(Type type)
    {
        var open = type.IsConstructedGenericType ? _byType[type.GetGenericTypeDefinition()] : [];
        return open.Select(service => new Service(type, Closed(service.ImplementationType, type), service.Lifetime))
            .Where(service => service.Implementation is not null)
            .Concat(_byType[type].Select(service => new Service(type, service.ImplementationType, service.Lifetime)));
    }

    /// <param name="Type">What it is asked for as.</param>
    /// <param name="Implementation">Its class; null for an instance or a factory function.</param>
    /// <param name="Lifetime">Its lifetime.</param>
    internal sealed record Service(Type Type, Type? Implementation, ServiceLifetime Lifetime);
}
