using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using MongoDB.Driver;
using MongoRepositories.Outbox;

namespace MongoRepositories.Configuration;

/// <summary>Gives a registration its outbox, in a container or a factory.</summary>
internal static class OutboxServices
{
    public static void AddOutbox(this IServiceCollection services, Registration registration)
    {
        services.AddHostedService<OutboxHost>();
        services.TryAddSingleton(Create);
        services.TryAddScoped<IOutboxDelivery>(_ => Delivery.Current ?? throw new InvalidOperationException(
            "IOutboxDelivery exists only while the outbox delivers an event. Inject it into an IDomainEventHandler<T>."));
        if (registration.Settings.ServiceKey is { } key)
        {
            services.AddKeyedSingleton(key, (provider, _) => Create(provider));
        }

        IMongoOutbox Create(IServiceProvider provider) =>
            new ParkedEvents(provider.GetRequiredService<Connections>().OutboxOf(registration)!);
    }

    /// <param name="runtime">The registration in the container.</param>
    /// <param name="options">Its options.</param>
    /// <param name="root">The container.</param>
    /// <param name="descriptors">The container's services.</param>
    /// <param name="open">Opens the given database in a scope, or else the registration's.</param>
    public static RegisteredOutbox InContainer(
        RegistrationRuntime runtime,
        OutboxOptions options,
        IServiceProvider root,
        IServiceCollection descriptors,
        Func<IServiceProvider, IMongoDatabase?, DatabaseScope> open)
    {
        var handlers = descriptors.Where(service => !service.IsKeyedService).Select(service => service.ServiceType)
            .Where(type => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IDomainEventHandler<>));
        return new(runtime, options, new(runtime.Entities, [.. handlers]), () =>
        {
            using var scope = root.CreateScope();
            var chosen = Chosen(options, scope.ServiceProvider);
            try
            {
                return open(scope.ServiceProvider, chosen).Handle;
            }
            catch (Exception error) when (error is not RepositoryDefinitionException)
            {
                throw new InvalidOperationException(
                    "UseOutbox() could not get the registration's database outside a request. With a database for each tenant, set "
                    + "OutboxOptions.Database to one that holds the events of all.",
                    error);
            }
        });
    }

    public static RegisteredOutbox InFactory(
        RegistrationRuntime runtime, OutboxOptions options, IServiceProvider services, IMongoDatabase database) => options.DeliversEvents
        ? throw new RepositoryDefinitionException(
            [
                "MongoRepositoryFactory has no host to deliver the events of UseOutbox(). Use AddMongoRepositories, or set "
                    + "OutboxOptions.DeliversEvents to false if another process delivers them.",
            ])
        : new(
            runtime,
            options,
            new(runtime.Entities, []),
            () => new DatabaseScope(runtime, services, Chosen(options, services) ?? database).Handle);

    private static IMongoDatabase? Chosen(OutboxOptions options, IServiceProvider services) => options.Database is not { } choose
        ? null
        : choose(services) ?? throw new InvalidOperationException("OutboxOptions.Database returned null. Return a database.");
}
