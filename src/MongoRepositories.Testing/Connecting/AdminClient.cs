using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Testing;

/// <summary>A client for a few commands. It shares no connection with the clients under test, and leaves none open.</summary>
internal sealed class AdminClient : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly MongoClient _client;

    public AdminClient(string connectionString)
    {
        var settings = MongoClientSettings.FromConnectionString(connectionString);

        // The driver shares one cluster among clients with equal settings.
        settings.ApplicationName = $"MongoTestServer {Guid.NewGuid():N}";
        _client = new(settings);
    }

    /// <summary>Talks to one process on this machine, whatever its state in a replica set.</summary>
    public static AdminClient Direct(string host) => new($"mongodb://{host}/?directConnection=true");

    public Task<BsonDocument> RunAsync(BsonDocument command, CancellationToken token) =>
        _client.GetDatabase("admin").RunCommandAsync<BsonDocument>(command, cancellationToken: token);

    public async Task<string> VersionAsync(CancellationToken token)
    {
        var build = await RunAsync(new("buildInfo", 1), token).ConfigureAwait(false);
        return build["version"].AsString;
    }

    /// <summary>Waits until the server's description of itself meets a condition.</summary>
    public async Task WaitUntilAsync(Func<BsonDocument, bool> condition, CancellationToken token)
    {
        while (!condition(await RunAsync(new("isMaster", 1), token).ConfigureAwait(false)))
        {
            await Task.Delay(PollInterval, token).ConfigureAwait(false);
        }
    }

    public void DropDatabase(string name) => _client.DropDatabase(name);

    public void Dispose()
    {
        // Disposing a client leaves its connections open and its monitors running.
        var cluster = _client.Cluster;
        _client.Dispose();
        ClusterRegistry.Instance.UnregisterAndDisposeCluster(cluster);
    }
}
