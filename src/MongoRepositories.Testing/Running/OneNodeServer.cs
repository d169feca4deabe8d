using EphemeralMongo;
using MongoDB.Driver;

namespace MongoRepositories.Testing;

/// <summary>A one-node replica set that this process started. Transactions and retryable writes need a replica set.</summary>
internal sealed class OneNodeServer(string origin) : IDisposable
{
    private const string SetName = "rs", NodeName = "mongod";
    private const int PortAttempts = 3;

    // Generous, since a build server may be starting many at once.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly DataFolder _folder = new();
    private IMongoRunner? _runner;

    public string Origin => origin;

    public string ConnectionString { get; private set; } = "";

    public string Version { get; private set; } = "";

    public static async Task<OneNodeServer> StartAsync(
        Func<MongoRunnerOptions, CancellationToken, Task<IMongoRunner>> run,
        MongoRunnerOptions runner,
        MongoTestServerOptions options,
        string origin,
        CancellationToken token)
    {
        for (var attempt = 1; ; attempt++)
        {
            var server = new OneNodeServer(origin);
            try
            {
                server.Configure(runner, options);
                server._runner = await run(runner, token).ConfigureAwait(false);
                await server.InitiateAsync(server._runner.ConnectionString, token).ConfigureAwait(false);
                return server;
            }
            catch (Exception error)
            {
                server.Dispose();
                if (attempt == PortAttempts || !LostItsPort(error))
                {
                    throw;
                }
            }
        }
    }

    public void Dispose()
    {
        try
        {
            _runner?.Dispose();
        }
        finally
        {
            _folder.Dispose();
        }
    }

    // A port is free when it is chosen, and another process can take it before the server does. The server then exits with code 48.
    private static bool LostItsPort(Exception error) =>
        error is EphemeralMongoException && error.Message.Contains("with code 48.", StringComparison.Ordinal);

    private void Configure(MongoRunnerOptions runner, MongoTestServerOptions options)
    {
        runner.DataDirectory = _folder.CreateDataPath(NodeName);
        runner.ConnectionTimeout = Patience;
        runner.AdditionalArguments =
        [
            "--replSet", SetName,
            "--pidfilepath", _folder.PidFile(NodeName),
            .. ServerArguments.SmallCache,
            .. ServerArguments.NoSocketFile,
            .. options.EnableTestCommands ? ServerArguments.TestCommands : [],
        ];
    }

    // EphemeralMongo could do this, but the client that it uses keeps calling the port after the server has gone.
    private async Task InitiateAsync(string standalone, CancellationToken token)
    {
        var host = new MongoUrl(standalone).Server.ToString();
        using var admin = AdminClient.Direct(host);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(token);
        patience.CancelAfter(Patience);

        await admin.RunAsync(new("replSetInitiate", ReplicaSet.Configuration(SetName, [host])), patience.Token).ConfigureAwait(false);
        await admin.WaitUntilAsync(ReplicaSet.IsPrimary, patience.Token).ConfigureAwait(false);
        Version = await admin.VersionAsync(patience.Token).ConfigureAwait(false);
        ConnectionString = $"mongodb://{host}/?replicaSet={SetName}";
    }
}
