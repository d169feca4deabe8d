using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Versions;

namespace MongoRepositories.IntegrationTests.Outcomes;

/// <summary>What a batch says of its items when the server refuses a whole command, or too few members confirm one.</summary>
public class BatchStateTests : DatabaseTest
{
    private const string Forbidden = "{ errorCode: 13 }", Unconfirmed = "{ writeConcernError: { code: 64, errmsg: 'few' } }";

    [SetUp]
    public void StoreMemos() => Store("memo", "{ _id: 1, v: 1 }", "{ _id: 2, v: 1 }");

    [Test]
    public void The_items_of_a_refused_command_have_failed()
    {
        Action<IMongoTemplate>[] batches =
        [
            template => template.SaveAll<Memo>([new() { Id = 1, V = 1 }, new() { Id = 2, V = 1 }]),
            template => template.InsertAll<Note>([new(), new()]),
            template => template.SaveAll<Note>([new(), new() { Id = "given" }]),
            template => template.BulkWrite<Memo>([new DeleteManyModel<Memo>("{}"), new DeleteOneModel<Memo>("{}")]),
        ];

        var outcomes = batches.Select(batch => StatesAfter(["insert", "update", "delete"], Forbidden, batch));

        Assert.That(outcomes, Is.All.EqualTo("written , failed 0 1, unknown "));
    }

    [Test]
    public void The_entities_of_a_refused_delete_have_failed()
    {
        using var failing = new FailPoint(ConnectionString, ["delete"], Forbidden);
        var notes = new MongoRepositoryFactory(failing.Database).Create<IMongoRepository<Note, string>>();

        var error = Assert.Throws<DataAccessException>(() => notes.DeleteAll([new() { Id = "a" }, new() { Id = "b" }]));

        Assert.That(error.Batch.FailedIndexes, Is.EqualTo([0, 1]));
    }

    [Test]
    public void What_was_sent_before_a_refused_command_has_not_failed()
    {
        var states = StatesAfter(["update"], Forbidden, template => template.SaveAll<Note>([new(), new() { Id = "given" }]));

        Assert.That(states, Is.EqualTo("written , failed 1, unknown 0"));
        Assert.That(Stored("note"), Has.Count.EqualTo(1));
    }

    [Test]
    public void A_command_that_was_interrupted_may_have_written_some() => Assert.That(
        StatesAfter(["insert"], "{ errorCode: 11601 }", template => template.InsertAll<Note>([new(), new()])),
        Is.EqualTo("written , failed , unknown 0 1"));

    [Test]
    public void An_unconfirmed_item_is_unknown_beside_a_conflict() => Assert.That(
        StatesAfter(["update"], Unconfirmed, template => template.SaveAll<Memo>([new() { Id = 1, V = 1 }, new() { Id = 2, V = 9 }])),
        Is.EqualTo("written , failed 1, unknown 0"));

    private string StatesAfter(string[] commands, string failure, Action<IMongoTemplate> write)
    {
        using var failing = new FailPoint(ConnectionString, commands, failure);
        var batch = Assert.Catch<DataAccessException>(() => write(new MongoRepositoryFactory(failing.Database).Template)).Batch;
        return $"written {List(batch.WrittenIndexes)}, failed {List(batch.FailedIndexes)}, unknown {List(batch.UnknownIndexes)}";

        static string List(IEnumerable<int> indexes) => string.Join(' ', indexes);
    }
}
