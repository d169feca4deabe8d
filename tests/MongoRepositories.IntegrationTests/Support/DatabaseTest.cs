using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;
using TestServers;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Gives each test an empty database of its own, and a client whose commands are recorded.</summary>
public abstract class DatabaseTest
{
    private readonly ConcurrentDictionary<string, bool> _databases = [];
    private RecordedClient _borrowed;

    /// <summary>No other test uses it meanwhile, but later ones do: do not dispose it.</summary>
    protected IMongoClient Client => _borrowed.Client;

    protected IMongoDatabase Database { get; private set; }

    /// <summary>Names <see cref="Database"/> as the default database. A client made from it is not recorded.</summary>
    protected string ConnectionString { get; private set; }

    /// <summary>What <see cref="Client"/> has sent during this test.</summary>
    protected CommandRecorder Commands => _borrowed.Commands;

    /// <summary>The server that the fixture runs on.</summary>
    protected virtual string ServerConnectionString => SharedServer.Current.ConnectionString;

    [SetUp]
    public void OpenDatabase()
    {
        _databases.Clear();
        var name = NewDatabaseName();
        ConnectionString = TestCluster.WithDatabase(ServerConnectionString, name);
        _borrowed = RecordedClient.Borrow(ServerConnectionString, _databases.ContainsKey);
        Database = Client.GetDatabase(name);
    }

    [TearDown]
    public void CloseDatabase()
    {
        // Dropping a database waits for the next journal flush, up to 100 ms. One without collections is gone all the same.
        foreach (var name in _databases.Keys)
        {
            var database = Client.GetDatabase(name).WithWriteConcern(WriteConcern.W1);
            database.ListCollectionNames().ToList().ForEach(collection => database.DropCollection(collection));
            if (Client.Cluster.Description.Type == ClusterType.Sharded)
            {
                // A router remembers even an empty one.
                Client.DropDatabase(name);
            }
        }

        _borrowed.GiveBack();
    }

    /// <summary>Stores documents as another program would, and forgets the commands so far.</summary>
    protected void Store(string collection, params IEnumerable<string> documents)
    {
        Database.GetCollection<BsonDocument>(collection).InsertMany(documents.Select(BsonDocument.Parse));
        Commands.Clear();
    }

    protected void AssertStored(string collection, params string[] documents) => Assert.That(
        Stored(collection).Select(document => document.ToJson()), Is.EqualTo(documents.Select(json => BsonDocument.Parse(json).ToJson())));

    /// <summary>The documents of a collection by id, as the plain driver sees them.</summary>
    protected List<BsonDocument> Stored(string collection) =>
        Database.GetCollection<BsonDocument>(collection).Find("{}").Sort("{ _id: 1 }").ToList();

    /// <summary>The name of one more empty database, which is cleaned up with the first.</summary>
    protected string NewDatabaseName()
    {
        var name = $"test_{Guid.NewGuid():N}";
        _databases[name] = true;
        return name;
    }
}
