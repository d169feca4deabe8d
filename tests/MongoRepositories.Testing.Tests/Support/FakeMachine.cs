using EphemeralMongo;

namespace MongoRepositories.Testing.Tests;

/// <summary>A machine with nothing on its PATH, an empty cache and no network.</summary>
internal sealed class FakeMachine : IDisposable
{
    public const string Offline = "The network is down.";

    // The space and the quote are there for whatever builds a command line.
    private readonly string _root = Directory.CreateTempSubdirectory("kit's test ").FullName;

    public FakeMachine() => Variables = new() { ["PATH"] = Folder("bin"), [Machine.CacheVariable] = Folder("cache") };

    public Dictionary<string, string> Variables { get; }

    /// <summary>Stands in for EphemeralMongo's download, which no test may reach.</summary>
    public Func<MongoRunnerOptions, CancellationToken, Task<IMongoRunner>> Download { get; set; } = FailToDownload;

    public static Machine Reading(Func<string, string> variables) => new(variables, FailToDownload);

    public string Folder(string name) => Directory.CreateDirectory(Path.Combine(_root, name)).FullName;

    public void AddToPath(string folder) => Variables["PATH"] += Path.PathSeparator + folder;

    public Task<MongoTestServer> StartAsync(MongoTestServerOptions options = null, CancellationToken token = default) =>
        MongoTestServer.StartAsync(options ?? new(), new Machine(Variables.GetValueOrDefault, Download), token);

    public string Failure(MongoTestServerOptions options = null) =>
        Assert.ThrowsAsync<InvalidOperationException>(() => StartAsync(options)).Message;

    public void Dispose() => Directory.Delete(_root, recursive: true);

    private static Task<IMongoRunner> FailToDownload(MongoRunnerOptions options, CancellationToken token) =>
        throw new HttpRequestException(Offline);
}
