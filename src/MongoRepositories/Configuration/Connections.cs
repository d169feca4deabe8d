using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;
using MongoDB.Driver.Core.Configuration;
using MongoRepositories.Outbox;
using MongoRepositories.Repositories;

namespace MongoRepositories.Configuration;

/// <summary>What each registration holds for the life of one container. Disposes the clients that it made, and no other.</summary>
internal sealed class Connections(IServiceProvider root, IServiceCollection descriptors) : IDisposable
{
    private readonly ConcurrentDictionary<Registration, Connection> _open = [];
    private readonly ConcurrentDictionary<Registration, HostSettings> _settings = [];
    private readonly ConcurrentDictionary<RepositoryDefinition, bool> _resolvedFromRoot = [];
    private readonly Lock _opening = new();
    private ImmutableArray<OwnedClient> _clients = [];

    private ScopedServices ScopedServices => field ??= new(new ServiceGraph(descriptors));

    /// <summary>The registration's settings, which are read from the configuration when they are first needed.</summary>
    /// <exception cref="RepositoryDefinitionException">A setting is missing or wrong.</exception>
    public HostSettings SettingsOf(Registration registration) => _settings.GetOrAdd(registration, static registration =>
    {
        var host = registration.Settings.ReadHostSettings();
        RepositoryDefinitionException.ThrowIfAny(host.Problems);
        return host;
    });

    public object Create(Registration registration, RepositoryDefinition repository, IServiceProvider services)
    {
        if (ReferenceEquals(services, root) && _resolvedFromRoot.TryAdd(repository, true))
        {
            WarnOfScopedServices(repository, isResolvedFromRoot: true);
        }

        return repository.Create(Scope(registration, services));
    }

    public void WarnOfScopedServices(RepositoryDefinition repository, bool isResolvedFromRoot)
    {
        foreach (var warning in ScopedServices.WarningsOf(repository, isResolvedFromRoot))
        {
            repository.Entity.Document.Mapping.Warnings.Warn(warning);
        }
    }

    public DatabaseScope Scope(Registration registration, IServiceProvider services, IMongoDatabase? database = null)
    {
        var connection = Of(registration);
        database ??= connection.Database
            ?? Delivery.In(services)?.DatabaseOf(connection.Runtime)
            ?? SettingsOf(registration).Source.Find(services);
        return new(connection.Runtime, services, database, lifetime: LifetimeOf(database.Client));
    }

    public RegisteredOutbox? OutboxOf(Registration registration) => (RegisteredOutbox?)Of(registration).Runtime.EventStore;

    public IMongoClient OwnClient(Registration registration) => Of(registration).Client!;

    public void Dispose()
    {
        foreach (var (_, client, cluster, lifetime) in _clients)
        {
            lifetime.Dispose();
            client.Dispose();

            // Disposing a client leaves its connections open and its monitors running.
            ClusterRegistry.Instance.UnregisterAndDisposeCluster(cluster);
        }
    }

    // A registration can reach a client that another one made, through the container's IMongoClient.
    private ClientLifetime? LifetimeOf(IMongoClient client)
    {
        foreach (var owned in _clients)
        {
            if (ReferenceEquals(owned.Client, client))
            {
                return owned.Lifetime;
            }
        }

        return null;
    }

    private Connection Of(Registration registration)
    {
        if (_open.TryGetValue(registration, out var connection))
        {
            return connection;
        }

        lock (_opening)
        {
            return _open.GetOrAdd(registration, Open);
        }
    }

    private Connection Open(Registration registration)
    {
        registration.LogWarningsTo(root);
        var host = SettingsOf(registration);
        var source = host.Source;
        var client = source.ConnectionString is null ? null : ClientWith(source.ClientSettings());
        var runtime = registration.CreateRuntime(root, host);
        if (registration.Settings.Outbox is { } outbox)
        {
            runtime.EventStore = OutboxServices.InContainer(
                runtime, outbox, root, descriptors, (services, database) => Scope(registration, services, database));
        }

        if (source.ConnectionString is not null && new ConnectionString(source.ConnectionString).GetOption("timeoutms") is not null)
        {
            runtime.Log.WarnOfIgnoredTimeout();
        }

        return new(runtime, client, client is null || source.Select is not null ? null : source.Open(client));
    }

    // A transaction covers one client, so registrations with equal settings share theirs.
    private MongoClient ClientWith(MongoClientSettings settings)
    {
        if (_clients.FirstOrDefault(one => one.Settings.Equals(settings))?.Client is { } shared)
        {
            return shared;
        }

        // The driver gives equal clients of the whole process the same connections. A delegate of its own sets this one apart,
        // so that its connections can be closed.
        var own = settings.Clone();
        own.ClusterConfigurator = cluster => settings.ClusterConfigurator?.Invoke(cluster);
        var client = new MongoClient(own);
        _clients = _clients.Add(new(settings, client, client.Cluster, new()));
        return client;
    }

    private sealed record OwnedClient(MongoClientSettings Settings, MongoClient Client, ICluster Cluster, ClientLifetime Lifetime);

    private sealed record Connection(RegistrationRuntime Runtime, MongoClient? Client, IMongoDatabase? Database);
}
