using MongoDB.Driver;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.Benchmarks;

/// <summary>A database of its own on the server that <c>MONGODB_URI</c> names, which is dropped afterwards.</summary>
internal sealed class Server : IDisposable
{
    private readonly MongoClient _client = new(Require());

    public Server() => Database = _client.GetDatabase($"benchmark_{Guid.NewGuid():N}");

    public IMongoDatabase Database { get; }

    private static string Require() => Environment.GetEnvironmentVariable("MONGODB_URI") ?? throw new InvalidOperationException(
        "The server must be in another process. Set MONGODB_URI, or run this under: dotnet run --project tests/LocalServer -- COMMAND");

    /// <summary>Counts commands on a client of its own, as listening to them slows a client down.</summary>
    public async Task<int> RoundTripsAsync(Func<IMongoDatabase, Task> work)
    {
        var (settings, count) = (MongoClientSettings.FromConnectionString(Require()), 0);
        settings.ClusterConfigurator = cluster => cluster.Subscribe<CommandStartedEvent>(started =>
            count += started.DatabaseNamespace.Equals(Database.DatabaseNamespace) ? 1 : 0);
        using var client = new MongoClient(settings);
        await work(client.GetDatabase(Database.DatabaseNamespace.DatabaseName));
        return count;
    }

    public void Dispose()
    {
        _client.DropDatabase(Database.DatabaseNamespace.DatabaseName);
        _client.Dispose();
    }
}
