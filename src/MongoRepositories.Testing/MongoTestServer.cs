using MongoDB.Driver;

namespace MongoRepositories.Testing;

/// <summary>A real MongoDB server for tests. Start one for a test run, and give each test a <see cref="NewDatabase"/>.</summary>
/// <remarks>
/// It is the first of these: the server that <c>MONGODB_URI</c> names; a <c>mongod</c> on <c>PATH</c>; conda-forge's build, installed
/// by <c>micromamba</c>, <c>mamba</c> or <c>conda</c>; a download from MongoDB. All but the first are one-node replica sets on loopback.
/// Every member can be called from several threads.
/// </remarks>
public sealed class MongoTestServer : IDisposable, IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly List<string> _databases = [];
    private readonly ServerAddress _address;
    private readonly IDisposable? _ownServer;
    private bool _isDisposed;

    private MongoTestServer(ServerAddress address, string description, IDisposable? ownServer)
    {
        _address = address;
        _ownServer = ownServer;
        Description = description;

        // This also keeps the server from being collected while a caller holds only its connection string.
        AppDomain.CurrentDomain.ProcessExit += DisposeAtExit;
    }

    /// <summary>The server's address. To get a database of your own on it, call <see cref="NewDatabase"/>.</summary>
    public string ConnectionString => _address.ConnectionString;

    /// <summary>The version that the server reports, and where it came from, as in <c>MongoDB 8.0.23 (from conda-forge)</c>.</summary>
    public string Description { get; }

    /// <summary>Finds or starts a server, and returns once it answers. The first start on a machine may download one.</summary>
    /// <exception cref="InvalidOperationException">There is no server to be had. The message says what was tried.</exception>
    public static MongoTestServer Start() => Start(new MongoTestServerOptions());

    /// <inheritdoc cref="Start()"/>
    public static MongoTestServer Start(MongoTestServerOptions options) => Task.Run(() => StartAsync(options)).GetAwaiter().GetResult();

    /// <inheritdoc cref="Start()"/>
    public static Task<MongoTestServer> StartAsync(CancellationToken cancellationToken = default) =>
        StartAsync(new MongoTestServerOptions(), cancellationToken);

    /// <inheritdoc cref="Start()"/>
    public static Task<MongoTestServer> StartAsync(MongoTestServerOptions options, CancellationToken cancellationToken = default) =>
        StartAsync(options, Machine.Current, cancellationToken);

    /// <summary>A connection string that names a new, empty database.</summary>
    public string NewDatabase()
    {
        var name = $"test_{Guid.NewGuid():N}";
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            _databases.Add(name);
        }
        return _address.WithDatabase(name);
    }

    /// <summary>
    /// Stops the server and deletes its data. A server that <c>MONGODB_URI</c> names keeps running, and loses only the databases that
    /// <see cref="NewDatabase"/> gave out.
    /// </summary>
    public void Dispose()
    {
        // The lock is held throughout, so that a second caller, such as the end of the process, waits for the first.
        lock (_gate)
        {
            if (_isDisposed)
            {
                return;
            }
            _isDisposed = true;
            AppDomain.CurrentDomain.ProcessExit -= DisposeAtExit;
            if (_ownServer is null)
            {
                DropDatabases();
            }
            else
            {
                _ownServer.Dispose();
            }
        }
    }

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => new(Task.Run(Dispose));

    internal static async Task<MongoTestServer> StartAsync(MongoTestServerOptions options, Machine machine, CancellationToken token)
    {
        ArgumentNullException.ThrowIfNull(options);
        token.ThrowIfCancellationRequested();
        if (machine.Variable(Machine.UriVariable) is { } uri)
        {
            return await ConnectAsync(uri, token).ConfigureAwait(false);
        }

        var server = await new ServerSearch(machine, options).StartAsync(token).ConfigureAwait(false);
        return new(new ServerAddress(server.ConnectionString), $"MongoDB {server.Version} ({server.Origin})", server);
    }

    private static async Task<MongoTestServer> ConnectAsync(string uri, CancellationToken token)
    {
        try
        {
            using var admin = new AdminClient(uri);
            var version = await admin.VersionAsync(token).ConfigureAwait(false);
            return new(new ServerAddress(uri), $"MongoDB {version} (from {Machine.UriVariable})", ownServer: null);
        }
        catch (Exception error) when (error is MongoException or TimeoutException or ArgumentException or FormatException)
        {
            throw new InvalidOperationException(
                $"MongoTestServer cannot use the server that {Machine.UriVariable} names. Correct the variable, or unset it to have a "
                + $"server started. {error.Message}",
                error);
        }
    }

    private void DropDatabases()
    {
        if (_databases.Count > 0)
        {
            using var admin = new AdminClient(ConnectionString);
            _databases.ForEach(admin.DropDatabase);
        }
    }

    private void DisposeAtExit(object? sender, EventArgs arguments)
    {
        try
        {
            Dispose();
        }
        catch (Exception error) when (error is MongoException or TimeoutException)
        {
            // An exception here would turn a finished run into a crash.
            Console.Error.WriteLine($"MongoTestServer could not drop its databases: {error.Message}");
        }
    }
}
