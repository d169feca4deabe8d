using System.Security.Cryptography;
using MongoDB.Bson;

namespace TestServers;

/// <summary>
/// Servers in a <see cref="Topology"/>, on loopback, that take fail points. They are run from the programs that
/// <see cref="MongoTestServer"/> finds on PATH or gets from conda-forge. MONGODB_VERSION applies, and MONGODB_URI does not.
/// </summary>
public sealed class TestCluster : IDisposable
{
    private const string SetName = "rs";
    private const int ElectionTimeoutMilliseconds = 3000;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly DataFolder _folder = new();
    private readonly List<ServerNode> _nodes = [];
    private readonly string _programs;

    private TestCluster(string programs) => _programs = programs;

    public string ConnectionString { get; private set; } = "";

    public string Description { get; private set; } = "";

    public IReadOnlyList<ServerNode> Nodes => _nodes;

    public static TestCluster Start(Topology topology, string? version = null) =>
        Task.Run(() => StartAsync(topology, version)).GetAwaiter().GetResult();

    public static async Task<TestCluster> StartAsync(Topology topology, string? version = null, CancellationToken token = default)
    {
        var search = new ServerSearch(Machine.Current, new() { Version = version });
        var programs = await search.FindProgramsAsync(token) ?? throw search.Failure();

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(token);
        patience.CancelAfter(Patience);
        var cluster = new TestCluster(programs.Folder);
        try
        {
            cluster.ConnectionString = await cluster.BuildAsync(topology, patience.Token);
            using var admin = new AdminClient(cluster.ConnectionString);
            cluster.Description = $"MongoDB {await admin.VersionAsync(patience.Token)} ({topology}, {programs.Origin})";
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    /// <summary>Any connection string with another database, and with the same options and user.</summary>
    public static string WithDatabase(string connectionString, string name) => new ServerAddress(connectionString).WithDatabase(name);

    /// <summary>A connection string that names a new, empty database.</summary>
    public string NewDatabase() => WithDatabase(ConnectionString, $"test_{Guid.NewGuid():N}");

    public void Dispose()
    {
        _nodes.ForEach(node => node.Dispose());
        _folder.Dispose();
    }

    private async Task<string> BuildAsync(Topology topology, CancellationToken token) => topology switch
    {
        Topology.OneMember => $"mongodb://{await StartSetAsync(SetName, 1, [], token)}/?replicaSet={SetName}",
        Topology.Standalone => $"mongodb://{await StartStandaloneAsync(token)}",
        Topology.Authenticated => await StartAuthenticatedAsync(token),
        Topology.ThreeMembers => $"mongodb://{await StartSetAsync(SetName, 3, [], token)}/?replicaSet={SetName}",
        Topology.TwoShards => $"mongodb://{await StartShardsAsync(token)}",
        _ => throw new ArgumentOutOfRangeException(nameof(topology)),
    };

    private async Task<string> StartStandaloneAsync(CancellationToken token)
    {
        var node = AddMongod("standalone", []);
        await node.StartAsync(token);
        return node.Host;
    }

    private async Task<string> StartAuthenticatedAsync(CancellationToken token)
    {
        var keyFile = Path.Combine(_folder.Root, "key");
        await File.WriteAllTextAsync(keyFile, RandomNumberGenerator.GetHexString(32), token);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(keyFile, UnixFileMode.UserRead);
        }
        var host = await StartSetAsync(SetName, 1, ["--keyFile", keyFile], token);

        // A server with no user lets a caller on loopback create the first.
        var password = RandomNumberGenerator.GetHexString(16);
        using var admin = AdminClient.Direct(host);
        await admin.RunAsync(new() { ["createUser"] = "root", ["pwd"] = password, ["roles"] = new BsonArray { "root" } }, token);
        return $"mongodb://root:{password}@{host}/?replicaSet={SetName}";
    }

    private async Task<string> StartShardsAsync(CancellationToken token)
    {
        var config = await StartSetAsync("config", 1, ["--configsvr"], token);
        var router = Add("router", "mongos", ["--configdb", $"config/{config}"]);
        await router.StartAsync(token);

        using var admin = AdminClient.Direct(router.Host);
        foreach (var shard in (string[])["a", "b"])
        {
            var host = await StartSetAsync(shard, 1, ["--shardsvr"], token);
            await admin.RunAsync(new("addShard", $"{shard}/{host}"), token);
        }
        return router.Host;
    }

    /// <summary>Returns the members' hosts, once one is the primary and the others follow it.</summary>
    private async Task<string> StartSetAsync(string name, int size, string[] arguments, CancellationToken token)
    {
        var members = Enumerable.Range(0, size).Select(number => AddMongod($"{name}-{number}", ["--replSet", name, .. arguments])).ToList();
        await Task.WhenAll(members.Select(member => member.StartAsync(token)));

        var hosts = members.ConvertAll(member => member.Host);
        var configuration = ReplicaSet.Configuration(name, hosts);
        configuration["configsvr"] = arguments.Contains("--configsvr");
        configuration["settings"] = new BsonDocument("electionTimeoutMillis", ElectionTimeoutMilliseconds);
        using (var first = AdminClient.Direct(hosts[0]))
        {
            await first.RunAsync(new("replSetInitiate", configuration), token);
        }

        foreach (var host in hosts)
        {
            using var member = AdminClient.Direct(host);
            await member.WaitUntilAsync(state => ReplicaSet.IsPrimary(state) || FollowsAnother(state), token);
        }
        return string.Join(',', hosts);
    }

    private static bool FollowsAnother(BsonDocument state) =>
        state["secondary"].AsBoolean && state.TryGetValue("primary", out var primary) && primary != state["me"];

    private ServerNode AddMongod(string name, string[] arguments) =>
        Add(name, "mongod", ["--dbpath", _folder.CreateDataPath(name), .. ServerArguments.SmallCache, .. arguments]);

    private ServerNode Add(string name, string program, string[] arguments)
    {
        string[] common = ["--pidfilepath", _folder.PidFile(name), .. ServerArguments.TestCommands, .. ServerArguments.NoSocketFile];
        var node = new ServerNode(name, Machine.Executable(_programs, program), [.. common, .. arguments]);
        _nodes.Add(node);
        return node;
    }
}
