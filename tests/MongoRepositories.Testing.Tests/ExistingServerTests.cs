using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;

namespace MongoRepositories.Testing.Tests;

/// <summary>MONGODB_URI names a server that demands a login.</summary>
public class ExistingServerTests : KitTest
{
    private TestCluster _existing;

    private string Host => _existing.Nodes[0].Host;

    [OneTimeSetUp]
    public void StartServer()
    {
        _existing = TestCluster.Start(Topology.Authenticated);
        Open(TestCluster.WithDatabase(_existing.ConnectionString, "shop"))
            .RunCommand<BsonDocument>("{ createUser: 'ada', pwd: 'p@ss/?', roles: [{ role: 'root', db: 'admin' }] }");
    }

    [OneTimeTearDown]
    public void StopServer() => _existing?.Dispose();

    [Test]
    public async Task It_comes_before_a_mongod_on_PATH_and_before_any_version()
    {
        Fake.AddToPath(RealPrograms);

        await using var server = await StartAsync(_existing.ConnectionString, new() { Version = "1.2" });

        Assert.That(server.ConnectionString, Is.EqualTo(_existing.ConnectionString));
        Assert.That(server.Description, Does.Match(@"^MongoDB \d+\.\d+\.\d+ \(from MONGODB_URI\)$"));
    }

    [Test]
    public async Task Only_the_databases_that_it_gave_out_are_dropped()
    {
        var named = TestCluster.WithDatabase(_existing.ConnectionString, "shop");
        var lookalike = _existing.NewDatabase();
        var server = await StartAsync(named);
        await using var neighbour = await StartAsync(named);
        string[] databases = [server.NewDatabase(), server.NewDatabase(), named, lookalike, neighbour.NewDatabase()];
        var collections = databases.Select(Notes).ToList();
        collections.ForEach(notes => notes.InsertOne([]));

        await server.DisposeAsync();

        Assert.That(collections.Select(notes => notes.CountDocuments(new BsonDocument())), Is.EqualTo(new[] { 0, 0, 1, 1, 1 }));
    }

    [TestCase("shop")]
    [TestCase("other?authSource=shop")]
    [TestCase("shop?authMechanism=SCRAM-SHA-256&w=majority")]
    public async Task A_new_database_is_reached_as_the_same_user(string ending)
    {
        await using var server = await StartAsync($"mongodb://ada:p%40ss%2F%3F@{Host}/{ending}");

        var status = Open(server.NewDatabase()).RunCommand<BsonDocument>("{ connectionStatus: 1 }");

        Assert.That(status["authInfo"]["authenticatedUsers"][0], Is.EqualTo(BsonDocument.Parse("{ user: 'ada', db: 'shop' }")));
    }

    [Test]
    public async Task A_new_database_keeps_the_options()
    {
        await using var server = await StartAsync($"{_existing.ConnectionString}&w=majority&maxPoolSize=7");

        var url = new MongoUrl(server.NewDatabase());

        Assert.That((url.W.ToString(), url.MaxConnectionPoolSize, url.ReplicaSetName), Is.EqualTo(("majority", 7, "rs")));
    }

    [TestCase("mongodb://ada:wrong-secret@{0}/shop")]
    [TestCase("mongo://ada:wrong-secret@{0}")]
    [TestCase("mongodb://ada:wrong-secret@{0}/?maxPoolSize=many")]
    public void A_server_that_cannot_be_used_is_an_error_without_the_password_and_no_other_is_started(string uri)
    {
        Fake.AddToPath(RealPrograms);
        Fake.Variables["MONGODB_URI"] = uri.Replace("{0}", Host, StringComparison.Ordinal);

        Assert.That(Fake.Failure(), Does.Contain("MONGODB_URI").And.Contain("unset it").And.Not.Contain("wrong-secret"));
    }

    // Nothing connects to these.
    [TestCase("mongodb://h", "mongodb://h/new")]
    [TestCase("mongodb://h:1,[::1]:2/old", "mongodb://h:1,[::1]:2/new")]
    [TestCase("mongodb://h?tls=true", "mongodb://h/new?tls=true")]
    [TestCase("mongodb://h/?timeoutMS=5&appName=a%26b/c", "mongodb://h/new?timeoutMS=5&appName=a%26b/c")]
    [TestCase("mongodb://u:p@h", "mongodb://u:p@h/new?authSource=admin")]
    [TestCase("mongodb://u:p@h/old?w=2", "mongodb://u:p@h/new?w=2&authSource=old")]
    [TestCase("mongodb://u:p@h/old?AUTHSOURCE=users", "mongodb://u:p@h/new?AUTHSOURCE=users")]
    [TestCase("mongodb://u:p@h/?authMechanism=PLAIN", "mongodb://u:p@h/new?authMechanism=PLAIN&authSource=%24external")]
    public void Only_the_database_of_a_connection_string_changes(string given, string expected) =>
        Assert.That(new ServerAddress(given).WithDatabase("new"), Is.EqualTo(expected));

    private Task<MongoTestServer> StartAsync(string uri, MongoTestServerOptions options = null)
    {
        Fake.Variables["MONGODB_URI"] = uri;
        return Fake.StartAsync(options);
    }
}
