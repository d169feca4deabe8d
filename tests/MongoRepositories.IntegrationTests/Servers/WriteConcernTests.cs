using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Servers;

public class WriteConcernTests : DatabaseTest
{
    private static readonly UpdateDefinition<Note> Edit = Builders<Note>.Update.Set(note => note.Text, "edited");

    [Test]
    public async Task A_client_that_would_not_wait_gets_answers_on_every_route()
    {
        var settings = MongoClientSettings.FromConnectionString(ConnectionString);
        settings.WriteConcern = WriteConcern.Unacknowledged;
        using var client = new MongoClient(settings);
        var factory = new MongoRepositoryFactory(client.GetDatabase(Database.DatabaseNamespace.DatabaseName));
        var template = factory.Template;

        await template.CreateCollectionAsync("note");
        await template.DropIndexAsync<Note>(await template.CreateIndexAsync<Note>("{ text: 1 }"));
        await factory.Transactions.RunAsync(token => template.InsertAsync(new Note { Id = "a" }, token));

        Assert.Throws<DuplicateKeyException>(() => template.Insert(new Note { Id = "a" }));
        Assert.That(template.Execute<Note, long>((notes, session) => notes.DeleteMany(session, "{}").DeletedCount), Is.EqualTo(1));
        await template.DropCollectionAsync("note");
        Assert.That(await template.CollectionExistsAsync("note"), Is.False);
    }

    [TestCase(64, true)]
    [TestCase(100, false)]
    public void A_write_that_too_few_servers_confirmed_is_not_reported_as_refused(int code, bool isTransient)
    {
        using var failing = new FailPoint(
            ConnectionString, ["insert", "findAndModify", "delete"], $"{{ writeConcernError: {{ code: {code}, errmsg: 'few' }} }}");
        var notes = NotesIn(failing.Database.WithWriteConcern(WriteConcern.WMajority));
        var note = new Note();
        Action[] writes =
        [
            () => notes.Save(note),
            () => notes.UpdateById(note.Id, Edit),
            () => notes.DeleteAll([notes.FindById(note.Id)]),
        ];

        var errors = writes.Select(write => Assert.Throws<DataAccessResourceException>(() => write())).ToList();

        Assert.That(errors.Select(error => (error.ServerCode, error.IsTransient)), Is.All.EqualTo((code, isTransient)));
        Assert.That(errors.Select(error => error.Message), Has.All.Contains("the primary applied it"));
        Assert.That(errors[^1].Batch.UnknownIndexes, Is.EqualTo([0]));
    }

    [Test]
    public void A_write_that_a_shard_did_not_answer_is_unknown_and_keeps_its_id()
    {
        using var proxy = Answering("documents", "writeErrors", Refusal(index: 1, code: 6));
        Note[] batch = [new(), new()];

        var outcome = Assert.Throws<DataAccessResourceException>(() => NotesThrough(proxy).SaveAll(batch)).Batch;

        Assert.That(
            new[] { outcome.WrittenIndexes, outcome.FailedIndexes, outcome.UnknownIndexes }, Is.EqualTo(new int[][] { [0], [], [1] }));
        Assert.That(batch[1].Id, Is.Not.Null);
    }

    [Test]
    public void A_write_that_names_no_shard_is_explained()
    {
        using var proxy = Answering("updates", "writeErrors", Refusal(index: 0, code: 61));

        var error = Assert.Throws<DataAccessException>(() => NotesThrough(proxy).Save(new() { Id = "a" }));

        Assert.That(error.Message, Does.Contain("[ShardKey]"));
    }

    [Test]
    public void The_write_concern_of_the_database_is_sent_on_every_route()
    {
        var notes = NotesIn(Database.WithWriteConcern(new WriteConcern("majority", TimeSpan.FromSeconds(30), journal: true)));

        var note = notes.Save(notes.Save(new()));
        notes.UpdateById(note.Id, Edit);
        notes.DeleteById(note.Id);

        Assert.That(Commands.Names, Is.EqualTo(["insert", "update", "findAndModify", "delete"]));
        Assert.That(
            Commands.All.Select(command => command["writeConcern"]),
            Is.All.EquivalentTo(BsonDocument.Parse("{ w: 'majority', wtimeout: 30000, j: true }")));
    }

    [TestCase("{ w: 40 }", 100)]
    [TestCase("{ w: 'nowhere' }", 79)]
    public void A_write_concern_that_can_never_be_met_is_not_transient_and_the_write_stays(string concern, int code)
    {
        var notes = NotesIn(Database.WithWriteConcern(WriteConcern.FromBsonDocument(BsonDocument.Parse(concern))));
        var note = new Note();

        var error = Assert.Throws<DataAccessResourceException>(() => notes.Save(note));

        Assert.That((error.ServerCode, error.IsTransient), Is.EqualTo((code, false)));
        Assert.That(Stored("note").Single()["_id"].ToString(), Is.EqualTo(note.Id));
    }

    private static IMongoRepository<Note, string> NotesIn(IMongoDatabase database) =>
        new MongoRepositoryFactory(database).Create<IMongoRepository<Note, string>>();

    private static BsonArray Refusal(int index, int code) =>
        [new BsonDocument { { "index", index }, { "code", code }, { "errmsg", "no" } }];

    private ServerProxy Answering(string word, string field, BsonValue value) => new(ConnectionString)
    {
        Rewrite = (reply, request) =>
        {
            if (request.Contains(word, StringComparison.Ordinal))
            {
                reply[field] = value;
            }
        },
    };

    private IMongoRepository<Note, string> NotesThrough(ServerProxy proxy) =>
        NotesIn(proxy.Client.GetDatabase(Database.DatabaseNamespace.DatabaseName).WithWriteConcern(WriteConcern.WMajority));

    public class Note
    {
        public string Id { get; set; }
        public string Text { get; set; }
        [Version] public int Version { get; set; }
    }
}
