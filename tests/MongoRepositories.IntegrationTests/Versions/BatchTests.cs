using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Versions;

public sealed class BatchTests(Way way) : BothWaysTest(way)
{
    [Test]
    public async Task Versioned_entities_are_replaced_with_one_command()
    {
        Store("memo", Enumerable.Range(1, 20).Select(id => $"{{ _id: {id}, v: {id} }}"));
        var memos = Enumerable.Range(1, 20).Select(id => new Memo { Id = id, Text = "$v", V = id }).ToArray();

        await SaveAll(Repository<Memo, int>(), memos);

        Assert.That(Commands.Names, Is.EqualTo(new[] { "update" }));
        AssertStored("memo", [.. memos.Select(memo => $"{{ _id: {memo.Id}, text: '$v', v: {memo.Id + 1} }}")]);
    }

    [Test]
    public async Task A_batch_stores_a_compound_id_and_nested_values_as_a_single_save_does()
    {
        var bookings = Repository<Booking, Seat>();
        Booking Of(int row) => new(new(row, "$a"), [new(9, "$$ROOT")], new() { ["note"] = "$v" });

        var saved = await SaveAll(bookings, Of(1), Of(2));
        await SaveAll(bookings, [.. saved]);
        await Save(bookings, await Save(bookings, Of(3)));

        AssertStored("booking", [.. Enumerable.Range(1, 3).Select(row =>
            $"{{ _id: {{ row: {row}, letter: '$a' }}, spare: [{{ row: 9, letter: '$$ROOT' }}], notes: {{ note: '$v' }}, v: 2 }}")]);
    }

    [Test]
    public void A_batch_with_several_kinds_of_failure_says_what_was_written_and_restores_the_rest()
    {
        Store("memo", "{ _id: 1, text: 'a', v: 1 }", "{ _id: 2, text: 'b', v: 5 }", "{ _id: 3, text: 'c', v: 1 }");
        Database.GetCollection<BsonDocument>("memo")
            .Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ text: 1 }", new() { Unique = true }));
        Memo[] memos =
        [
            new() { Id = 1, Text = "fine", V = 1 },
            new() { Id = 2, Text = "stale", V = 4 },
            new() { Id = 3, Text = "b", V = 1 },
            new() { Id = 4, Text = "deleted", V = 2 },
            new() { Id = 5, Text = "new" },
        ];

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(Repository<Memo, int>(), memos));

        Assert.That(error.Id, Is.EqualTo(2));
        Assert.That(error.Batch.WrittenIndexes, Is.EqualTo(new[] { 0, 4 }));
        Assert.That(error.Batch.FailedIndexes, Is.EqualTo(new[] { 1, 2, 3 }));
        Assert.That(error.Batch.UnknownIndexes, Is.Empty);
        Assert.That(memos.Select(memo => memo.V), Is.EqualTo(new[] { 2, 4, 1, 2, 1 }));
        AssertStored(
            "memo",
            "{ _id: 1, text: 'fine', v: 2 }",
            "{ _id: 2, text: 'b', v: 5 }",
            "{ _id: 3, text: 'c', v: 1 }",
            "{ _id: 5, text: 'new', v: 1 }");
    }

    [Test]
    public async Task A_failed_batch_gives_the_copies_of_the_immutable_entities_that_it_wrote()
    {
        var tickets = Repository<Ticket, string>();

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(tickets, new("gone", "a", 3), new(null, "b")));

        Assert.That(error.Batch.WrittenIndexes, Is.EqualTo(new[] { 1 }));
        Assert.That(error.Batch.WrittenEntities, Is.EqualTo(await FindAll(tickets)));
    }

    [Test]
    public async Task One_new_object_twice_in_a_batch_is_one_document_saved_twice()
    {
        var counter = new Counter();

        await SaveAll(Repository<Counter, string>(), counter, counter);

        Assert.That(counter.V, Is.EqualTo(2));
        AssertStored("counter", $"{{ _id: ObjectId('{counter.Id}'), value: 0, v: NumberLong(2) }}");
    }

    [Test]
    public void Of_two_copies_of_one_version_in_a_batch_the_first_wins()
    {
        Store("memo", "{ _id: 1, v: 1 }");

        var error = Assert.ThrowsAsync<OptimisticLockingException>(
            () => SaveAll(Repository<Memo, int>(), new() { Id = 1, Text = "a", V = 1 }, new() { Id = 1, Text = "b", V = 1 }));

        Assert.That(error.Batch.FailedIndexes, Is.EqualTo(new[] { 1 }));
        AssertStored("memo", "{ _id: 1, text: 'a', v: 2 }");
    }

    [Test]
    public void A_stale_object_twice_in_a_batch_keeps_its_version()
    {
        Store("memo", "{ _id: 1, v: 2 }");
        var stale = new Memo { Id = 1, Text = "lost", V = 1 };

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(Repository<Memo, int>(), stale, stale));

        Assert.That((stale.V, error.Batch.WrittenIndexes.Count), Is.EqualTo((1, 0)));
        AssertStored("memo", "{ _id: 1, v: 2 }");
    }

    [Test]
    public async Task Without_a_version_a_batch_finds_each_hex_id_in_the_form_that_it_is_stored_in()
    {
        string text = new('a', 24), objectId = new('b', 24), missing = new('c', 24);
        Store("note", $"{{ _id: '{text}' }}", $"{{ _id: ObjectId('{objectId}') }}");

        await SaveAll(Repository<Note, string>(), [.. new[] { text, objectId, missing }.Select(id => new Note { Id = id, Text = "x" })]);

        AssertStored(
            "note",
            $"{{ _id: '{text}', text: 'x' }}",
            $"{{ _id: ObjectId('{objectId}'), text: 'x' }}",
            $"{{ _id: ObjectId('{missing}'), text: 'x' }}");
    }

    [Test]
    public void DeleteAll_deletes_the_current_entities_and_reports_the_stale_ones()
    {
        Store("memo", "{ _id: 1, v: 1 }", "{ _id: 2, v: 2 }", "{ _id: 3, v: 1 }");
        Memo[] memos = [new() { Id = 1, V = 1 }, new() { Id = 2, V = 1 }, new() { Id = 3, V = 1 }, new() { Id = 1, V = 1 }];

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => DeleteAll(Repository<Memo, int>(), memos));

        Assert.That(error.Id, Is.EqualTo(2));
        Assert.That(error.Batch.WrittenIndexes, Is.EqualTo(new[] { 0, 2, 3 }));
        Assert.That(error.Batch.FailedIndexes, Is.EqualTo(new[] { 1 }));
        AssertStored("memo", "{ _id: 2, v: 2 }");
    }

    [Test]
    public void A_cancelled_batch_leaves_its_objects_as_they_were()
    {
        var counter = new Counter();

        Assert.CatchAsync<OperationCanceledException>(() => Repository<Counter, string>().SaveAllAsync([counter], new(canceled: true)));

        Assert.That((counter.Id, counter.V), Is.EqualTo(((string?)null, 0L)));
        AssertStored("counter");
    }

    [Test]
    public async Task An_entity_without_lifecycle_features_costs_one_command_a_call()
    {
        var notes = Repository<Note, string>();

        var note = await Save(notes, new Note());
        await Save(notes, note);
        await Save(notes, new Note { Id = "chosen" });
        await SaveAll(notes, note, new Note { Id = "other" });
        await FindAll(notes);
        await Delete(notes, note);
        await DeleteAll(notes, new Note { Id = "chosen" }, new Note { Id = "other" });

        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert", "update", "update", "update", "find", "delete", "delete" }));
    }
}
