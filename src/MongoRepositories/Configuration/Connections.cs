using System.Collections.Concurrent;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;
using MongoRepositories.Execution;

namespace MongoRepositories.Configuration;

/// <summary>What each registration holds for the life of one container. Disposes the clients that it made, and no other.</summary>
internal sealed class Connections(IServiceProvider root) : IDisposable
{
    private readonly ConcurrentDictionary<Catalog, Connection> _open = [];
    private readonly List<ICluster> _clusters = [];
    private readonly Lock _opening = new();

    public DataScope Scope(Catalog catalog, IServiceProvider services)
    {
        var connection = Of(catalog);
        return new(connection.Runtime, services, connection.Database ?? catalog.Settings.Source.Find(services));
    }

    public IMongoClient OwnClient(Catalog catalog) => Of(catalog).Client!;

    public void Dispose()
    {
        foreach (var client in _open.Values.Select(connection => connection.Client).OfType<MongoClient>())
        {
            client.Dispose();
        }

        // Disposing a client leaves its connections open and its monitors running.
        _clusters.ForEach(ClusterRegistry.Instance.UnregisterAndDisposeCluster);
    }

    private Connection Of(Catalog catalog)
    {
        if (_open.TryGetValue(catalog, out var connection))
        {
            return connection;
        }

        lock (_opening)
        {
            return _open.GetOrAdd(catalog, Open);
        }
    }

    private Connection Open(Catalog catalog)
    {
        var source = catalog.Settings.Source;
        var client = source.ConnectionString is null ? null : source.CreateClient();
        if (client is not null)
        {
            _clusters.Add(client.Cluster);
        }

        return new(new DataRuntime(catalog.Data, root), client, client is null || source.Select is not null ? null : source.Open(client));
    }

    private sealed record Connection(DataRuntime Runtime, MongoClient? Client, IMongoDatabase? Database);
}
