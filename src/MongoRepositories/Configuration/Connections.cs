using System.Collections.Concurrent;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;

namespace MongoRepositories.Configuration;

/// <summary>What each registration holds for the life of one container. Disposes the clients that it made, and no other.</summary>
internal sealed class Connections(IServiceProvider root) : IDisposable
{
    private readonly ConcurrentDictionary<Registration, Connection> _open = [];
    private readonly List<(MongoClientSettings Settings, MongoClient Client, ICluster Cluster)> _clients = [];
    private readonly Lock _opening = new();

    public DatabaseScope Scope(Registration registration, IServiceProvider services)
    {
        var connection = Of(registration);
        return new(connection.Runtime, services, connection.Database ?? registration.Settings.Source.Find(services));
    }

    public IMongoClient OwnClient(Registration registration) => Of(registration).Client!;

    public void Dispose()
    {
        foreach (var (_, client, cluster) in _clients)
        {
            client.Dispose();

            // Disposing a client leaves its connections open and its monitors running.
            ClusterRegistry.Instance.UnregisterAndDisposeCluster(cluster);
        }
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
        var source = registration.Settings.Source;
        var client = source.ConnectionString is null ? null : ClientWith(source.ClientSettings());
        return new(registration.CreateRuntime(root), client, client is null || source.Select is not null ? null : source.Open(client));
    }

    // A transaction covers one client, so registrations with equal settings share theirs.
    private MongoClient ClientWith(MongoClientSettings settings)
    {
        if (_clients.Find(one => one.Settings.Equals(settings)).Client is { } shared)
        {
            return shared;
        }

        // The driver gives equal clients of the whole process the same connections. A delegate of its own sets this one apart,
        // so that its connections can be closed.
        var own = settings.Clone();
        own.ClusterConfigurator = cluster => settings.ClusterConfigurator?.Invoke(cluster);
        var client = new MongoClient(own);
        _clients.Add((settings, client, client.Cluster));
        return client;
    }

    private sealed record Connection(RegistrationRuntime Runtime, MongoClient? Client, IMongoDatabase? Database);
}
