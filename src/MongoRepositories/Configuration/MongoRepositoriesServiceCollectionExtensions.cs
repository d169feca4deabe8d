using System.Reflection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using MongoRepositories;
using MongoRepositories.Configuration;
using MongoRepositories.Errors;
using MongoRepositories.Repositories;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers repositories.</summary>
public static class MongoRepositoriesServiceCollectionExtensions
{
    /// <summary>
    /// Registers the repositories of one database, with its <see cref="IMongoTemplate"/> and <see cref="IMongoTransactions"/>, all
    /// transient.
    /// A second call adds another database; the template and the transactions without a key stay those of the first.
    /// </summary>
    /// <exception cref="RepositoryDefinitionException">Anything is wrong. All is checked at once, without a server.</exception>
    public static IServiceCollection AddMongoRepositories(this IServiceCollection services, Action<MongoRepositoriesBuilder> configure)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(configure);
        var settings = new MongoRepositoriesBuilder();
        configure(settings);
        var host = settings.ReadHostSettings();
        var registration = new Registration(settings, [.. Clashes(services, settings), .. host.MayBeCorrected ? [] : host.Problems]);

        services.AddSingleton(registration);
        services.TryAddSingleton(provider => new Connections(provider, services));
        services.TryAddTransient<OwnedComponent>();
        IndexStartup.AddTo(services, isFirst: settings.Migrations.RunAtStart);
        if (settings.Outbox is not null)
        {
            services.AddOutbox(registration);
        }

        if (host.Source.HasOwnClient)
        {
            services.TryAddSingleton(provider => provider.GetRequiredService<Connections>().OwnClient(registration));
        }

        foreach (var repository in registration.Repositories)
        {
            services.AddTransient(
                repository.Interface, provider => provider.GetRequiredService<Connections>().Create(registration, repository, provider));
        }

        Add<IMongoTemplate>(scope => new MongoTemplate(scope));
        Add<IMongoTransactions>(scope => new MongoTransactions(scope.Handle));
        return services;

        DatabaseScope Scope(IServiceProvider provider) => provider.GetRequiredService<Connections>().Scope(registration, provider);

        void Add<TService>(Func<DatabaseScope, TService> create)
            where TService : class
        {
            services.TryAddTransient(provider => create(Scope(provider)));
            if (settings.ServiceKey is { } key)
            {
                services.AddKeyedTransient(key, (provider, _) => create(Scope(provider)));
            }
        }
    }

    /// <summary>Registers every repository interface of the assemblies, on the database that the connection string names.</summary>
    /// <param name="services">The container.</param>
    /// <param name="connectionString">Such as <c>mongodb://localhost/shop</c>.</param>
    /// <param name="assemblies">Where to look; the application's own if there is none.</param>
    /// <exception cref="RepositoryDefinitionException">Anything is wrong. All is checked at once, without a server.</exception>
    public static IServiceCollection AddMongoRepositories(
        this IServiceCollection services, string connectionString, params Assembly[] assemblies)
    {
        ArgumentNullException.ThrowIfNull(assemblies);
        return services.AddMongoRepositories(builder =>
        {
            builder.UseConnectionString(connectionString);
            foreach (var assembly in assemblies.Length == 0 && Assembly.GetEntryAssembly() is { } application ? [application] : assemblies)
            {
                builder.AddRepositoriesFromAssembly(assembly);
            }
        });
    }

    private static IEnumerable<string> Clashes(IServiceCollection services, MongoRepositoriesBuilder settings)
    {
        var earlier = services.Where(service => service.ServiceType == typeof(Registration))
            .Select(service => ((Registration)service.ImplementationInstance!).Settings)
            .ToList();
        foreach (var type in earlier.SelectMany(other => other.Repositories).Intersect(settings.Repositories))
        {
            yield return $"{type.Display()} is registered for two databases. "
                + "Give each an interface of its own, or choose with the include filter.";
        }

        foreach (var problem in settings.DivideMigrationsWith(earlier))
        {
            yield return problem;
        }

        if (settings.ServiceKey is { } key && earlier.Exists(other => key.Equals(other.ServiceKey)))
        {
            yield return $"The service key {Wording.Quote($"{key}")} is used for two databases. Give each a key of its own.";
        }
    }
}
