using MongoDB.Driver;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.Benchmarks;

/// <summary>A database of its own on a test server, which runs in another process.</summary>
internal sealed class Server : IDisposable
{
    private readonly MongoTestServer _server = MongoTestServer.Start();
    private readonly MongoClient _client;

    public Server()
    {
        Console.WriteLine($"Server: {_server.Description}");
        ConnectionString = _server.NewDatabase();
        var url = new MongoUrl(ConnectionString);
        _client = new(url);
        Database = _client.GetDatabase(url.DatabaseName);
    }

    public string ConnectionString { get; }

    public IMongoDatabase Database { get; }

    /// <summary>Counts commands on a client of its own, as listening to them slows a client down.</summary>
    public async Task<int> RoundTripsAsync(Func<IMongoDatabase, Task> work)
    {
        var (settings, count) = (MongoClientSettings.FromConnectionString(_server.ConnectionString), 0);
        settings.ClusterConfigurator = cluster => cluster.Subscribe<CommandStartedEvent>(started =>
            count += started.DatabaseNamespace.Equals(Database.DatabaseNamespace) ? 1 : 0);
        using var client = new MongoClient(settings);
        await work(client.GetDatabase(Database.DatabaseNamespace.DatabaseName));
        return count;
    }

    public void Dispose()
    {
        _client.Dispose();
        _server.Dispose();
    }
}
