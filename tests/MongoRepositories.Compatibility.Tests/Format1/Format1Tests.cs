using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Driver;
using MongoRepositories.Testing;

namespace MongoRepositories.Compatibility.Tests;

/// <summary>What release 0.1.0 stored opens whole. That release wrote the JSON files beside this one, so they never change.</summary>
public sealed class Format1Tests : IDisposable
{
    private MongoTestServer _server;
    private MongoClient _client;
    private IMongoTemplate _scrolled;

    private static IEnumerable<TestCaseData> Tokens => Read("tokens.json").Select(
        entry => new TestCaseData(entry.Name, entry.Value.AsBsonDocument).SetArgDisplayNames(entry.Name));

    [OneTimeSetUp]
    public void Start()
    {
        _server = MongoTestServer.Start();
        _client = new(_server.ConnectionString);
        _scrolled = Samples.Template(Restore("documents.json"), MappingConventions.Default);
    }

    public void Dispose()
    {
        _client?.Dispose();
        _server?.Dispose();
    }

    [TestCase("documents.json")]
    [TestCase("documents-driver.json")]
    public void Released_documents_load_with_every_value(string file) =>
        Samples.Accept(new Loader(Samples.Template(Restore(file), ConventionsOf(file))));

    [TestCase("documents.json")]
    [TestCase("documents-driver.json")]
    public void The_same_values_are_stored_as_the_same_documents(string file)
    {
        var database = NewDatabase();

        Samples.Accept(new Inserter(Samples.Template(database, ConventionsOf(file))));

        Assert.That(database.ListCollectionNames().ToList(), Is.EquivalentTo(Read(file).Names));
        foreach (var collection in Read(file))
        {
            var stored = database.GetCollection<BsonDocument>(collection.Name).Find("{}").Sort("{ _id: 1 }").ToList();
            Assert.That(stored.Select(Exact), Is.EqualTo(collection.Value.AsBsonArray.Select(Exact)), collection.Name);
        }
    }

    [TestCaseSource(nameof(Tokens))]
    public void Released_tokens_lead_to_the_same_rows_and_are_still_written(string name, BsonDocument released)
    {
        var sort = Scrolls.SortNamed(name);
        var ids = released["ids"].AsBsonArray.Select(id => id.AsInt32).ToList();

        var after = Scrolls.OneRow(_scrolled, sort, ScrollPosition.Parse(released["next"].AsString));
        var before = Scrolls.OneRow(_scrolled, sort, ScrollPosition.Parse(released["previous"].AsString));

        Assert.That((before.Content.Single().Id, after.Content.Single().Id), Is.EqualTo((ids[0], ids[2])));
        Assert.That(Scrolls.AroundTheMiddle(_scrolled, sort), Is.EqualTo(released));
    }

    private static MappingConventions ConventionsOf(string file) =>
        file == "documents-driver.json" ? MappingConventions.Driver : MappingConventions.Default;

    private static BsonDocument Read(string file) =>
        BsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Format1", file)));

    // Equality of BSON values overlooks the type of a number.
    private static string Exact(BsonValue document) =>
        document.ToJson(new JsonWriterSettings { OutputMode = JsonOutputMode.CanonicalExtendedJson });

    private IMongoDatabase NewDatabase() => _client.GetDatabase(new MongoUrl(_server.NewDatabase()).DatabaseName);

    private IMongoDatabase Restore(string file)
    {
        var database = NewDatabase();
        foreach (var collection in Read(file))
        {
            database.GetCollection<BsonDocument>(collection.Name).InsertMany(collection.Value.AsBsonArray.Cast<BsonDocument>());
        }
        return database;
    }

    private sealed class Loader(IMongoTemplate template) : Samples.IVisitor
    {
        public void Visit<T>(params T[] entities)
            where T : class
        {
            var loaded = template.Find(Builders<T>.Filter.Empty);

            Assert.That(InOneOrder(loaded), Is.EqualTo(InOneOrder(entities)).UsingPropertiesComparer(), typeof(T).Name);
        }

        // The server's order of text ids depends on the conventions.
        private static List<T> InOneOrder<T>(IEnumerable<T> entities) => [.. entities.OrderBy(one => $"{one}", StringComparer.Ordinal)];
    }
}
