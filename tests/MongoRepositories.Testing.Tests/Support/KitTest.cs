using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Testing.Tests;

/// <summary>Gives each test a machine of its own, and real programs to put on it.</summary>
public abstract class KitTest
{
    private static readonly Lazy<string> Programs = new(() =>
    {
        var search = new ServerSearch(Machine.Current, new());
        return Task.Run(() => search.FindProgramsAsync(default)).Result?.Folder ?? throw search.Failure();
    });

    private readonly List<MongoClient> _clients = [];

    protected static string RealPrograms => Programs.Value;

    private protected FakeMachine Fake { get; private set; }

    [SetUp]
    public void MakeMachine() => Fake = new();

    [TearDown]
    public void CleanUp()
    {
        _clients.ForEach(client => ClusterRegistry.Instance.UnregisterAndDisposeCluster(client.Cluster));
        _clients.Clear();
        Fake.Dispose();
    }

    protected IMongoDatabase Open(string connectionString)
    {
        var settings = MongoClientSettings.FromConnectionString(connectionString);
        settings.ApplicationName = $"{Guid.NewGuid():N}";
        _clients.Add(new(settings));
        return _clients[^1].GetDatabase(new MongoUrl(connectionString).DatabaseName ?? "admin");
    }

    protected IMongoCollection<BsonDocument> Notes(string connectionString) => Open(connectionString).GetCollection<BsonDocument>("notes");

    protected BsonDocument Admin(string connectionString, string command) =>
        Open(connectionString).Client.GetDatabase("admin").RunCommand<BsonDocument>(command);

    protected int ProcessIdOf(string connectionString) => Admin(connectionString, "{ serverStatus: 1 }")["pid"].ToInt32();

    protected BsonValue ArgumentsOf(string connectionString) => Admin(connectionString, "{ getCmdLineOpts: 1 }")["parsed"];
}
