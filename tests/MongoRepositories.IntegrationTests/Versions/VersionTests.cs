using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Versions;

public sealed class VersionTests(Way way) : BothWaysTest(way)
{
    private const string Hex = "aaaabbbbccccddddeeeeffff";

    [Test]
    public async Task A_version_starts_at_one_and_each_save_raises_it_with_one_command()
    {
        var (counters, counter) = (Repository<Counter, string>(), new Counter());

        Assert.That((await Save(counters, counter)).V, Is.EqualTo(1));
        Assert.That((await Save(counters, counter)).V, Is.EqualTo(2));

        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert", "update" }));
        Assert.That(Stored("counter")[0]["v"], Is.EqualTo(new BsonInt64(2)));
    }

    [Test]
    public async Task A_nullable_version_starts_at_zero_and_is_raised_in_place_beside_an_init_only_id()
    {
        var (drafts, draft) = (Repository<Draft, string>(), new Draft { Id = "a" });

        Assert.That(await Save(drafts, draft), Is.SameAs(draft));
        Assert.That(draft.V, Is.Zero);
        await Save(drafts, draft);

        AssertStored("draft", "{ _id: 'a', v: 1 }");
        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(drafts, new Draft { Id = "a", V = 0 }));
    }

    [Test]
    public async Task An_immutable_entity_comes_back_as_a_copy_and_the_old_one_is_stale()
    {
        var (tickets, fresh) = (Repository<Ticket, string>(), new Ticket(null, "a"));

        var first = await Save(tickets, fresh);
        var second = await Save(tickets, first with { Title = "b" });

        Assert.That((fresh.Id, fresh.V, first.V, second.V), Is.EqualTo(((string?)null, (long?)null, (long?)0, (long?)1)));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(tickets, first));
        Assert.That(await Find(tickets, first.Id), Is.EqualTo(second));
    }

    [TestCase(0, Description = "looks new")]
    [TestCase(2)]
    [TestCase(4)]
    public void A_conflict_names_the_id_and_changes_neither_the_document_nor_the_object(int version)
    {
        Store("memo", "{ _id: 9, text: 'kept', v: 3 }");
        var (memos, stale) = (Repository<Memo, int>(), new Memo { Id = 9, Text = "lost", V = version });

        var saving = Assert.ThrowsAsync<OptimisticLockingException>(() => Save(memos, stale));
        var deleting = Assert.ThrowsAsync<OptimisticLockingException>(() => Delete(memos, stale));

        Assert.That(new[] { saving.Id, deleting.Id }, Is.All.EqualTo(9));
        Assert.That(saving.Message, Does.Contain("Memo with id 9").And.Not.Contain("lost"));
        Assert.That(stale.V, Is.EqualTo(version));
        AssertStored("memo", "{ _id: 9, text: 'kept', v: 3 }");
    }

    [Test]
    public async Task A_deleted_document_is_not_brought_back()
    {
        var counters = Repository<Counter, string>();
        var counter = await Save(counters, new Counter());
        await Delete(counters, counter);

        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(counters, counter));
        Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(counters, counter, counter));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Delete(counters, counter));
        AssertStored("counter");
    }

    [TestCase("{ _id: 1 }")]
    [TestCase("{ _id: 1, v: 0 }")]
    public async Task Of_two_readers_of_a_document_from_before_the_version_only_the_first_can_write(string stored)
    {
        Store("memo", stored);
        var memos = Repository<Memo, int>();
        var (first, second) = (await Find(memos, 1), await Find(memos, 1));

        await Save(memos, first);

        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(memos, second));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Delete(memos, second));
        AssertStored("memo", "{ _id: 1, v: 1 }");
    }

    [Test]
    public async Task A_document_from_before_a_nullable_version_can_be_saved_and_deleted()
    {
        Store("draft", "{ _id: 'a' }", "{ _id: 'b', v: null }", "{ _id: 'c' }");
        var drafts = Repository<Draft, string>();
        var found = await FindAll(drafts);

        await SaveAll(drafts, found[0], found[1]);
        await Delete(drafts, found[2]);

        AssertStored("draft", "{ _id: 'a', v: 0 }", "{ _id: 'b', v: 0 }");
    }

    [Test]
    public async Task A_version_that_another_program_stored_as_another_number_type_matches()
    {
        Store("memo", "{ _id: 1, v: 3.0 }", "{ _id: 2, v: NumberLong(3) }", "{ _id: 3, v: 3.0 }");
        var memos = Repository<Memo, int>();
        var found = await FindAll(memos);

        await SaveAll(memos, found[0], found[1]);
        await Save(memos, found[2]);

        Assert.That(Stored("memo").Select(memo => memo["v"].AsInt32), Is.EqualTo(new[] { 4, 4, 4 }));
    }

    [Test]
    public async Task An_entity_that_was_read_with_id_zero_can_be_saved_but_a_second_new_one_cannot()
    {
        var memos = Repository<Memo, int>();
        await Save(memos, new Memo());

        await Save(memos, await Find(memos, 0));

        Assert.ThrowsAsync<DuplicateKeyException>(() => Save(memos, new Memo()));
        AssertStored("memo", "{ _id: 0, v: 2 }");
    }

    [Test]
    public async Task A_hex_id_that_is_stored_as_text_stays_one_document_on_every_route()
    {
        Store("counter", $"{{ _id: '{Hex}', value: 0 }}");
        var counters = Repository<Counter, string>();
        var counter = await Find(counters, Hex);

        await Save(counters, counter);
        await Save(counters, counter);
        await SaveAll(counters, counter, counter);

        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(counters, new Counter { Id = Hex, V = 3 }));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(counters, new Counter { Id = Hex }));
        Assert.ThrowsAsync<DuplicateKeyException>(() => Insert(counters, new Counter { Id = Hex }));
        AssertStored("counter", $"{{ _id: '{Hex}', value: 0, v: NumberLong(4) }}");
        await Delete(counters, counter);
        AssertStored("counter");
    }

    [Test]
    public void A_document_that_a_query_filter_hides_is_neither_replaced_nor_deleted()
    {
        Store("memo", "{ _id: 1, text: 'theirs', v: 1 }");
        var memos = Repository<Memo, int>(builder => builder.AddQueryFilter<Memo>(_ => memo => memo.Text == "mine"));
        static Memo Mine(int version) => new() { Id = 1, Text = "mine", V = version };

        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(memos, Mine(1)));
        Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(memos, Mine(1), Mine(1)));
        Assert.ThrowsAsync<DuplicateKeyException>(() => Save(memos, Mine(0)));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Delete(memos, Mine(1)));
        AssertStored("memo", "{ _id: 1, text: 'theirs', v: 1 }");
    }

    [TestCase(false, Description = "Save")]
    [TestCase(true, Description = "SaveAll")]
    public async Task Eight_writers_that_increment_one_document_lose_no_update(bool inBatches)
    {
        const int Writers = 8, Rounds = 5;
        var counters = Repository<Counter, string>();
        var id = (await Save(counters, new Counter())).Id;
        var conflicts = 0;

        // All start from the same version, so that there are conflicts however the threads are scheduled.
        var copies = await Task.WhenAll(Enumerable.Range(0, Writers).Select(_ => Find(counters, id)));
        await Task.WhenAll(copies.Select(copy => Task.Factory.StartNew(
            () => IncrementAsync(copy), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap()));

        var result = await Find(counters, id);
        Assert.That((result.Value, result.V), Is.EqualTo((Writers * Rounds, (Writers * Rounds) + 1L)));
        Assert.That(conflicts, Is.AtLeast(Writers - 1));

        async Task IncrementAsync(Counter counter)
        {
            for (var done = 0; done < Rounds; counter = await Find(counters, id))
            {
                try
                {
                    counter.Value++;
                    await (inBatches ? (Task)SaveAll(counters, counter, new Counter()) : Save(counters, counter));
                    done++;
                }
                catch (OptimisticLockingException)
                {
                    Interlocked.Increment(ref conflicts);
                }
            }
        }
    }
}
