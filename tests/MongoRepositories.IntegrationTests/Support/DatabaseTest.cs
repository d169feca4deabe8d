using LocalServer;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Gives each test an empty database of its own, and a client whose commands are recorded.</summary>
public abstract class DatabaseTest
{
    private readonly List<string> _databases = [];

    protected IMongoClient Client { get; private set; }

    protected IMongoDatabase Database { get; private set; }

    /// <summary>Names <see cref="Database"/> as the default database. A client made from it is not recorded.</summary>
    protected string ConnectionString { get; private set; }

    /// <summary>What <see cref="Client"/> has sent during this test.</summary>
    protected CommandRecorder Commands { get; private set; }

    [SetUp]
    public void OpenDatabase()
    {
        _databases.Clear();
        var name = NewDatabaseName();
        ConnectionString = SharedServer.Current.ConnectionStringFor(name);
        Commands = new CommandRecorder();
        var settings = MongoClientSettings.FromConnectionString(ConnectionString);
        settings.ClusterConfigurator = Commands.Subscribe;
        Client = new MongoClient(settings);
        Database = Client.GetDatabase(name);
    }

    [TearDown]
    public void CloseDatabase()
    {
        // Disposing a client leaves its connections open and its monitors running.
        var cluster = Client.Cluster;
        Client.Dispose();
        ClusterRegistry.Instance.UnregisterAndDisposeCluster(cluster);

        // DocumentDB's data goes when it stops, and a drop there costs several times what a typical test does.
        if (SharedServer.Current.Kind != ServerKind.DocumentDB)
        {
            using var cleaner = new MongoClient(ConnectionString);
            _databases.ForEach(name => cleaner.DropDatabase(name));
        }
    }

    /// <summary>The documents of a collection by id, as the plain driver sees them.</summary>
    protected List<BsonDocument> Stored(string collection) =>
        Database.GetCollection<BsonDocument>(collection).Find("{}").Sort("{ _id: 1 }").ToList();

    /// <summary>The name of one more empty database, which is cleaned up with the first.</summary>
    protected string NewDatabaseName()
    {
        _databases.Add($"test_{Guid.NewGuid():N}");
        return _databases[^1];
    }
}
