using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>A new client that shares no connection with another. Its application name is unique, so the server can tell it apart.</summary>
public sealed class OwnClient : IDisposable
{
    private readonly MongoClient _client;

    /// <param name="connectionString">Its default database, or else admin, becomes <see cref="Database"/>.</param>
    public OwnClient(string connectionString, Action<MongoClientSettings> configure = null)
    {
        var settings = MongoClientSettings.FromConnectionString(connectionString);
        settings.ApplicationName = Name;
        configure?.Invoke(settings);
        _client = new(settings);
        Database = _client.GetDatabase(MongoUrl.Create(connectionString).DatabaseName ?? "admin");
    }

    public string Name { get; } = Guid.NewGuid().ToString("N");

    public IMongoDatabase Database { get; }

    public void Dispose()
    {
        // Disposing a client leaves its connections open and its monitors running.
        ClusterRegistry.Instance.UnregisterAndDisposeCluster(_client.Cluster);
        _client.Dispose();
    }
}
