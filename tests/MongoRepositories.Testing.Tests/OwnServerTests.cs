using System.Diagnostics;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Testing.Tests;

public class OwnServerTests : KitTest
{
    private const string FailPoint = "{ configureFailPoint: 'failCommand', mode: 'off' }";

    [SetUp]
    public void PutMongodOnPath() => Fake.AddToPath(RealPrograms);

    [Test]
    public async Task It_is_a_one_node_replica_set_on_loopback_with_a_small_cache_and_no_test_commands()
    {
        await using var server = await Fake.StartAsync();
        var address = server.ConnectionString;

        var status = Admin(address, "{ serverStatus: 1 }");

        Assert.That(status["repl"]["hosts"].AsBsonArray.Single().AsString, Does.StartWith("127.0.0.1:"));
        Assert.That(ArgumentsOf(address)["net"]["bindIp"].AsString, Is.EqualTo("127.0.0.1"));
        Assert.That(status["wiredTiger"]["cache"]["maximum bytes configured"].ToInt64(), Is.EqualTo(512 << 20));
        Assert.That(server.Description, Is.EqualTo($"MongoDB {status["version"]} (from {RealPrograms})"));
        Assert.That(Assert.Throws<MongoCommandException>(() => Admin(address, FailPoint)).CodeName, Is.EqualTo("CommandNotFound"));
    }

    [Test]
    public async Task Test_commands_can_be_turned_on()
    {
        await using var server = await Fake.StartAsync(new() { EnableTestCommands = true });

        Assert.That(Admin(server.ConnectionString, FailPoint)["ok"].ToInt32(), Is.EqualTo(1));
    }

    [Test]
    public async Task Each_new_database_is_empty_and_takes_a_transaction_at_once()
    {
        await using var server = await Fake.StartAsync();
        var notes = Notes(server.NewDatabase());

        using var session = notes.Database.Client.StartSession();
        session.StartTransaction();
        notes.InsertOne(session, []);
        session.CommitTransaction();

        Assert.That(notes.CountDocuments(new BsonDocument()), Is.EqualTo(1));
        Assert.That(Open(server.NewDatabase()).ListCollectionNames().ToList(), Is.Empty);
        Assert.That(Enumerable.Range(0, 1000).AsParallel().Select(_ => server.NewDatabase()).Distinct().Count(), Is.EqualTo(1000));
    }

    [Test]
    public async Task Disposing_stops_the_server_and_deletes_its_data_but_not_another_servers()
    {
        var server = await Fake.StartAsync();
        await using var other = await Fake.StartAsync();
        var processId = ProcessIdOf(server.ConnectionString);
        var data = ArgumentsOf(server.ConnectionString)["storage"]["dbPath"].AsString;
        Assert.That(data, Does.Exist);

        server.Dispose();
        await server.DisposeAsync();

        Assert.That(() => Process.GetProcessById(processId), Throws.ArgumentException);
        Assert.That(data, Does.Not.Exist);
        Assert.That(server.NewDatabase, Throws.TypeOf<ObjectDisposedException>());
        Assert.That(ArgumentsOf(other.ConnectionString)["storage"]["dbPath"].AsString, Does.Exist);
    }

    [Test]
    public void A_cancelled_start_is_no_failure_to_find_a_server() =>
        Assert.CatchAsync<OperationCanceledException>(() => Fake.StartAsync(token: new(canceled: true)));
}
