using LocalServer.DocumentDb;
using LocalServer.Gateway;
using MongoDB.Bson;
using MongoDB.Driver;

namespace LocalServer;

/// <summary>A real server for tests and samples, found or started with no set-up. docs/testing.md says how it is chosen.</summary>
public sealed class TestServer : IDisposable
{
    private IDisposable? _owned;

    private TestServer(string connectionString, string origin, IDisposable? owned)
    {
        _owned = owned;
        ConnectionString = connectionString;
        try
        {
            // The server is asked, so that the description is true whatever MONGODB_URI points at.
            using var client = new MongoClient(connectionString);
            var build = client.GetDatabase("admin").RunCommand<BsonDocument>(new BsonDocument("buildInfo", 1));
            (Kind, Description) = build.TryGetValue(CommandBridge.EngineField, out var engine)
                ? (ServerKind.DocumentDB, $"{engine} ({origin})")
                : (ServerKind.MongoDB, $"MongoDB {build["version"]} ({origin})");
        }
        catch (Exception error) when (error is MongoException or TimeoutException)
        {
            Dispose();
            throw new InvalidOperationException($"The server ({origin}) cannot be used: {error.Message}", error);
        }
    }

    /// <summary>The server's address, for the driver.</summary>
    public string ConnectionString { get; }

    /// <summary>Which server and version this is, by its own account, and where it came from.</summary>
    public string Description { get; }

    /// <summary>The engine behind <see cref="ConnectionString"/>.</summary>
    public ServerKind Kind { get; }

    /// <summary>Finds or starts a server, and returns once it answers.</summary>
    public static TestServer Start() => Start(Environment.GetEnvironmentVariable);

    /// <summary>The connection string with <paramref name="database"/> as its default database.</summary>
    public string ConnectionStringFor(string database) => WithDatabase(ConnectionString, database);

    /// <summary>Stops a server that <see cref="Start()"/> started, and deletes its data. One from MONGODB_URI is left alone.</summary>
    public void Dispose() => Interlocked.Exchange(ref _owned, null)?.Dispose();

    internal static TestServer Start(Func<string, string?> environment)
    {
        switch (ServerChoice.Make(environment, DebianPackages.AreUsable))
        {
            case ServerChoice.Running running:
                return new TestServer(running.Uri, $"from {ServerChoice.UriVariable}", owned: null);
            case ServerChoice.Mongod mongod:
                var runner = mongod.Run();
                return new TestServer(runner.ConnectionString, mongod.Origin, runner);
            default:
                var server = new DocumentDbServer(environment(ServerChoice.CacheVariable), TimeProvider.System);
                return new TestServer(server.Uri, "started from Debian's packages", server);
        }
    }

    internal static string WithDatabase(string connectionString, string database)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(database);
        var url = new MongoUrlBuilder(connectionString);
        if (url.Username is not null && url.AuthenticationMechanism is null or "SCRAM-SHA-1" or "SCRAM-SHA-256")
        {
            // A password is checked against the default database unless another is named.
            url.AuthenticationSource ??= url.DatabaseName ?? "admin";
        }
        url.DatabaseName = database;
        return url.ToString();
    }
}
