using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Seeking;

public class BatchTripTests(Way way) : BothWaysTest(way)
{
    public record Note(string Id, string Text);

    public record Draft(string Id, string Text, [Version] long Version);

    [TestCase(false)]
    [TestCase(true)]
    public async Task Stored_and_new_hex_ids_are_saved_with_one_command(bool keepsUnknown)
    {
        Store("note", Document(1, "text: 'old'"));

        await SaveAll(Repository<Note, string>(Keeping(keepsUnknown)), new Note(Hex(1), "new"), new Note(Hex(2), "new"));

        Assert.That(Commands.Names, Is.EqualTo(["update"]));
        AssertStored("note", Document(1, "text: 'new'"), Document(2, "text: 'new'"));
    }

    [TestCase(false)]
    [TestCase(true)]
    public async Task Versioned_entities_are_saved_with_one_command(bool keepsUnknown)
    {
        Store("draft", Drafts(2));

        await SaveAll(Repository<Draft, string>(Keeping(keepsUnknown)), new Draft(Hex(1), "new", 1), new Draft(Hex(2), "new", 1));

        Assert.That(Commands.Names, Is.EqualTo(["update"]));
        Assert.That(Stored("draft").Select(draft => $"{draft["text"]} {draft["version"]}"), Is.EqualTo(["new 2", "new 2"]));
    }

    [TestCase(false)]
    [TestCase(true)]
    public async Task An_id_that_is_stored_as_text_keeps_its_one_document(bool keepsUnknown)
    {
        Store("note", $"{{ _id: '{Hex(1)}', text: 'old' }}", $"{{ _id: '{Hex(2)}', text: 'twin' }}", Document(2, "text: 'old'"));

        await SaveAll(Repository<Note, string>(Keeping(keepsUnknown)), new Note(Hex(1), "new"), new Note(Hex(2), "new"));

        AssertStored("note", $"{{ _id: '{Hex(1)}', text: 'new' }}", $"{{ _id: '{Hex(2)}', text: 'twin' }}", Document(2, "text: 'new'"));
    }

    [TestCase(false)]
    [TestCase(true)]
    public void A_batch_tells_a_stale_version_from_an_id_that_is_text(bool keepsUnknown)
    {
        Store("draft", $"{{ _id: '{Hex(1)}', version: 1 }}", Document(2, "version: 5"));
        Draft[] drafts = [new(Hex(1), "new", 1), new(Hex(2), "new", 1), new(Hex(3), "deleted", 1), new(Hex(4), "first", 0)];

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(Repository<Draft, string>(Keeping(keepsUnknown)), drafts));

        Assert.That(error.Id, Is.EqualTo(Hex(2)));
        Assert.That(error.Batch.FailedIndexes, Is.EqualTo([1, 2]));
        Assert.That(
            Stored("draft").Select(draft => $"{draft["_id"]} {draft["version"]}"),
            Is.EqualTo([$"{Hex(1)} 2", $"{Hex(2)} 5", $"{Hex(4)} 1"]));
    }

    [TestCase(false)]
    [TestCase(true)]
    public async Task One_new_hex_id_is_saved_with_two_commands(bool keepsUnknown)
    {
        await Save(Repository<Note, string>(Keeping(keepsUnknown)), new Note(Hex(1), "new"));

        Assert.That(Commands.Names, Is.EqualTo(["update", "update"]));
        AssertStored("note", Document(1, "text: 'new'"));
    }

    [TestCase(false)]
    [TestCase(true)]
    public async Task One_id_that_is_stored_as_text_is_saved_with_three_commands(bool keepsUnknown)
    {
        Store("note", $"{{ _id: '{Hex(1)}', text: 'old' }}");

        await Save(Repository<Note, string>(Keeping(keepsUnknown)), new Note(Hex(1), "new"));

        Assert.That(Commands.Names, Is.EqualTo(["update", "update", "update"]));
        AssertStored("note", $"{{ _id: '{Hex(1)}', text: 'new' }}");
    }

    [Test]
    public async Task Inserts_among_hex_ids_share_one_command()
    {
        await SaveAll(Repository<Note, string>(), new Note(null, "a"), new Note(Hex(1), "b"), new Note(null, "c"), new Note("mine", "d"));

        Assert.That(Commands.Names, Is.EqualTo(["insert", "update"]));
        Assert.That(Stored("note").Select(note => note["text"].AsString), Is.EquivalentTo(["a", "b", "c", "d"]));
    }

    [Test]
    public void A_refusal_anywhere_stops_no_other_save_and_doubles_no_text_id([Range(0, 4)] int refused, [Values] bool startsWithInsert)
    {
        Database.GetCollection<BsonDocument>("note").Indexes.CreateOne(
            new CreateIndexModel<BsonDocument>("{ text: 1 }", new() { Unique = true }));
        Store("note", "{ _id: 'other', text: 'taken' }", Document(1, "text: 'old 1'"), $"{{ _id: '{Hex(2)}', text: 'old 2' }}");
        string[] ids = startsWithInsert ? [null, Hex(1), null, Hex(2), Hex(3)] : [Hex(1), null, Hex(2), Hex(3), null];
        Note[] notes = [.. ids.Select((id, index) => new Note(id, index == refused ? "taken" : $"new {index}"))];

        var error = Assert.ThrowsAsync<DuplicateKeyException>(() => SaveAll(Repository<Note, string>(), notes));

        var others = Enumerable.Range(0, 5).Where(index => index != refused).ToList();
        var stored = Stored("note");
        Assert.That(States(error), Is.EqualTo($"written {string.Join(',', others)} failed {refused} unknown "));
        Assert.That(stored.Select(note => note["text"].AsString), Is.SupersetOf(others.Select(index => $"new {index}")));
        Assert.That(stored.Select(note => note["_id"].ToString()), Is.Unique);
    }

    [Test]
    public void A_stale_version_costs_its_batch_one_more_command()
    {
        Store("draft", Document(1, "version: 1"), Document(2, "version: 2"), Document(3, "version: 1"));

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(Repository<Draft, string>(), AsRead(3)));

        Assert.That(Commands.Names, Is.EqualTo(["update", "update"]));
        Assert.That(States(error), Is.EqualTo("written 0,2 failed 1 unknown "));
    }

    [Test]
    public async Task Many_versioned_entities_are_deleted_with_two_commands()
    {
        Store("draft", Drafts(150).Append($"{{ _id: '{Hex(151)}', version: 1 }}"));

        await DeleteAll(Repository<Draft, string>(), AsRead(151));

        Assert.That(Commands.Names, Is.EqualTo(["find", "delete"]));
        AssertStored("draft");
    }

    [Test]
    public void Stale_and_missing_entities_fail_and_the_others_are_deleted()
    {
        Store("draft", Document(1, "version: 1"), Document(2, "version: 2"), Document(4, "version: 1"), Document(5, "version: 1"));

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => DeleteAll(Repository<Draft, string>(), AsRead(5)));

        Assert.That(Commands.Names, Is.EqualTo(["find", "delete"]));
        Assert.That((error.Id, States(error)), Is.EqualTo(((object)Hex(2), "written 0,3,4 failed 1,2 unknown ")));
        AssertStored("draft", Document(2, "version: 2"));
    }

    [Test]
    public void An_entity_that_is_changed_after_the_read_is_not_deleted()
    {
        var error = DeleteRacing(drafts => drafts.UpdateOne(Document(2, "version: 1"), "{ $set: { version: 2 } }"));

        Assert.That((error.Id, States(error)), Is.EqualTo(((object)Hex(2), "written 0,2,3,4 failed 1 unknown ")));
        AssertStored("draft", Document(2, "version: 2"));
    }

    [Test]
    public void A_delete_by_another_caller_after_the_read_is_not_claimed()
    {
        var error = DeleteRacing(drafts => drafts.DeleteOne(Document(2, "version: 1")));

        Assert.That(States(error), Is.EqualTo("written  failed  unknown 0,1,2,3,4"));
        AssertStored("draft");
    }

    [Test]
    public async Task Ids_that_a_collation_takes_for_equal_are_deleted()
    {
        Database.CreateCollection("draft", new() { Collation = new("en", strength: CollationStrength.Secondary) });
        Store("draft", "Abcde".Select(id => $"{{ _id: '{id}', version: 1 }}"));

        await DeleteAll(Repository<Draft, string>(), [.. "abcde".Select(id => new Draft($"{id}", "", 1))]);

        AssertStored("draft");
    }

    private static string Hex(int number) => $"65000000{number:x16}";

    private static string Document(int number, string fields) => $"{{ _id: ObjectId('{Hex(number)}'), {fields} }}";

    private static IEnumerable<string> Drafts(int count) => Enumerable.Range(1, count).Select(number => Document(number, "version: 1"));

    private static Draft[] AsRead(int count) => [.. Enumerable.Range(1, count).Select(number => new Draft(Hex(number), "", 1))];

    private static Action<MongoRepositoriesBuilder> Keeping(bool keepsUnknown) =>
        mongo => _ = keepsUnknown ? mongo.KeepUnknownElements() : mongo;

    private static string States(DataAccessException error) => $"written {string.Join(',', error.Batch.WrittenIndexes)} "
        + $"failed {string.Join(',', error.Batch.FailedIndexes)} unknown {string.Join(',', error.Batch.UnknownIndexes)}";

    private OptimisticLockingException DeleteRacing(Action<IMongoCollection<BsonDocument>> rival)
    {
        Store("draft", Drafts(5));
        using var client = new OwnClient(ConnectionString, settings => settings.ClusterConfigurator = cluster =>
            cluster.Subscribe<CommandStartedEvent>(started =>
            {
                if (started.CommandName == "delete")
                {
                    rival(Database.GetCollection<BsonDocument>("draft"));
                }
            }));
        var drafts = new MongoRepositoryFactory(client.Database).Create<IMongoRepository<Draft, string>>();
        return Assert.ThrowsAsync<OptimisticLockingException>(() => DeleteAll(drafts, AsRead(5)));
    }
}
