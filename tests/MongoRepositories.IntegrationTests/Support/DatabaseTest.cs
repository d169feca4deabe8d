using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Gives each test an empty database of its own, and a client whose commands are recorded.</summary>
public abstract class DatabaseTest
{
    protected IMongoClient Client { get; private set; }

    protected IMongoDatabase Database { get; private set; }

    /// <summary>Names <see cref="Database"/> as the default database. A client made from it is not recorded.</summary>
    protected string ConnectionString { get; private set; }

    /// <summary>What <see cref="Client"/> has sent during this test.</summary>
    protected CommandRecorder Commands { get; private set; }

    [SetUp]
    public void OpenDatabase()
    {
        var name = $"test_{Guid.NewGuid():N}";
        ConnectionString = SharedServer.Current.ConnectionStringFor(name);
        Commands = new CommandRecorder();
        var settings = MongoClientSettings.FromConnectionString(ConnectionString);
        settings.ClusterConfigurator = Commands.Subscribe;
        Client = new MongoClient(settings);
        Database = Client.GetDatabase(name);
    }

    [TearDown]
    public void CloseDatabase() => Client.Dispose();
}
