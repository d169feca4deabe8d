using MongoRepositories.IntegrationTests.Versions;

namespace MongoRepositories.IntegrationTests.Outcomes;

public class ConflictTests(Way way) : BothWaysTest(way)
{
    [SetUp]
    public void StoreMemos() => Store("memo", "{ _id: 1, v: 1 }", "{ _id: 2, v: NumberLong(2) }");

    [Test]
    public async Task A_transaction_goes_on_after_a_caught_conflict_of_a_batch()
    {
        var memos = Repository<Memo, int>();
        Memo[] batch = [new() { Id = 1, V = 9 }, new() { Id = 2, Text = "fresh", V = 2 }, new() { Id = 3, V = 1 }, new() { Id = 4 }];

        await InTransactionAsync(Factory().Transactions, async () =>
        {
            var conflict = await ConflictOfAsync(() => SaveAll(memos, batch));
            Assert.That(conflict.Id, Is.EqualTo(1));
            Assert.That(conflict.Batch.FailedIndexes, Is.EqualTo([0, 2]));
            await Save(memos, await Find(memos, 1));
        });

        Assert.That(Stored("memo").Select(memo => (memo["_id"].AsInt32, memo["v"].ToInt32())), Is.EqualTo([(1, 2), (2, 3), (4, 1)]));
    }

    [Test]
    public async Task A_transaction_goes_on_after_a_caught_conflict_of_a_first_save()
    {
        var memos = Repository<Memo, int>();

        await InTransactionAsync(Factory().Transactions, async () =>
        {
            Assert.That(await ConflictOfAsync(() => Save(memos, new Memo { Id = 1 })), Is.Not.Null);
            await Save(memos, new Memo { Id = 3 });
        });

        Assert.That(Stored("memo"), Has.Count.EqualTo(3));
    }

    [Test]
    public async Task One_object_twice_in_a_transactions_batch_is_no_conflict()
    {
        var memo = new Memo { Id = 1, V = 1 };

        await InTransactionAsync(Factory().Transactions, () => SaveAll(Repository<Memo, int>(), memo, memo));

        Assert.That(Stored("memo")[0]["v"].AsInt32, Is.EqualTo(3));
    }

    [Test]
    public void A_query_filter_that_the_server_refuses_is_no_conflict([Values] bool failsWhileRunning)
    {
        var zero = 0;
        var memos = Repository<Memo, int>(mongo => mongo.AddQueryFilter<Memo>(
            _ => failsWhileRunning ? memo => memo.V / (memo.Id - 1) > 0 : memo => memo.V % zero == 0));

        Assert.ThrowsAsync<DataAccessException>(() => Save(memos, new Memo { Id = 1 }));
    }

    private static async Task<OptimisticLockingException> ConflictOfAsync(Func<Task> write)
    {
        try
        {
            await write();
            return null;
        }
        catch (OptimisticLockingException conflict)
        {
            return conflict;
        }
    }
}
