using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Sequences;

public class UniquenessTests(Way way) : SequenceTest(way)
{
    private sealed class BeforeSave(Action<BsonDocument> act) : IEntityListener<Bill>
    {
        public ValueTask BeforeSaveAsync(Bill entity, BsonDocument document, CancellationToken cancellationToken)
        {
            act(document);
            return ValueTask.CompletedTask;
        }
    }

    [Test]
    public async Task Sixteen_writers_get_200_different_numbers_with_no_gap()
    {
        var writers = Enumerable.Range(0, 16).Select(_ => Tickets).ToList();
        var left = 200;

        var ids = await Task.WhenAll(writers.Select(tickets => Task.Run(async () =>
        {
            List<int> own = [];
            while (Interlocked.Decrement(ref left) >= 0)
            {
                own.Add((await tickets.SaveAsync(new())).Id);
            }

            return own;
        })));

        Assert.That(ids.SelectMany(own => own).Order(), Is.EqualTo(Enumerable.Range(1, 200)));
        Assert.That(StoredValues("ticket", "_id").Select(id => id.AsInt32), Is.EqualTo(Enumerable.Range(1, 200)));
    }

    [Test]
    public async Task Writers_that_race_to_create_a_counter_each_get_a_number()
    {
        var bills = Bills;
        for (var round = 0; round < 10; round++)
        {
            Database.GetCollection<BsonDocument>(Counters).DeleteMany("{}");

            var saved = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(() => bills.InsertAsync(new()))));

            Assert.That(saved.Select(bill => bill.Number).Order(), Is.EqualTo(Enumerable.Range(1, 8)));
        }
    }

    [Test]
    public async Task A_save_keeps_the_number_of_a_writer_that_overtook_it([Values] bool isSafe)
    {
        Services.AddSingleton<IEntityListener<Bill>>(new BeforeSave(_ => Store("bill", "{ _id: 'a', number: NumberLong(50) }")));
        var bills = Repository<Bill, string>(isSafe ? mongo => mongo.UseSafeDefaults() : null);

        var saved = await Save(bills, new() { Id = "a", Text = "second" });

        Assert.That(saved.Number, Is.EqualTo(50));
        AssertStored("bill", "{ _id: 'a', number: NumberLong(50), text: 'second' }");
    }

    [Test]
    public void A_listener_cannot_make_the_document_disagree_with_the_number()
    {
        Services.AddSingleton<IEntityListener<Bill>>(new BeforeSave(document => document["number"] = 5));

        Assert.That(() => Bills.SaveAsync(new()), Throws.InvalidOperationException.With.Message.Contains("changed 'number'"));
    }

    [Test]
    public async Task A_majority_confirms_the_counter_whatever_the_write_concern()
    {
        var factory = new MongoRepositoryFactory(Database.WithWriteConcern(WriteConcern.Unacknowledged));

        await Twin(factory.Template).SaveAsync(new Ticket());

        Assert.That(Commands.Only("findAndModify")["writeConcern"]["w"].AsString, Is.EqualTo("majority"));
    }

    [Test]
    public async Task Open_transactions_do_not_conflict_over_a_counter()
    {
        var (tickets, transactions) = (Tickets, Factory().Transactions);
        await tickets.SaveAsync(new());
        TaskCompletionSource hasSaved = new(TaskCreationOptions.RunContinuationsAsynchronously), mayCommit = new();
        var attempts = 0;

        var open = Task.Run(() => InTransactionAsync(transactions, async () =>
        {
            await tickets.SaveAsync(new());
            hasSaved.TrySetResult();
            await mayCommit.Task;
        }));
        await Task.WhenAny(hasSaved.Task, open);
        await InTransactionAsync(transactions, () =>
        {
            if (++attempts > 1)
            {
                mayCommit.TrySetResult();
            }

            return tickets.SaveAsync(new());
        });
        mayCommit.TrySetResult();
        await open;

        Assert.That(attempts, Is.EqualTo(1));
        AssertStored("ticket", "{ _id: 1 }", "{ _id: 2 }", "{ _id: 3 }");
    }

    [Test]
    public async Task An_aborted_transaction_takes_the_numbers_back_and_leaves_a_gap()
    {
        var (ticket, bill, template) = (new Ticket(), new Bill(), Template);

        Assert.ThrowsAsync<TimeoutException>(() => InTransactionAsync(Factory().Transactions, async () =>
        {
            await template.SaveAsync(ticket);
            await template.SaveAsync(bill);
            throw new TimeoutException();
        }));

        Assert.That((ticket.Id, bill.Number), Is.EqualTo((0, 0)));
        Assert.That((await template.SaveAsync(ticket)).Id, Is.EqualTo(2));
    }

    [Test]
    public async Task A_retry_after_an_unanswered_write_stores_the_entity_once()
    {
        using var proxy = new ServerProxy(ConnectionString);
        var template = Twin(new MongoRepositoryFactory(proxy.Client.GetDatabase(Database.DatabaseNamespace.DatabaseName)).Template);

        await SaveTwiceAsync(new Ticket());
        await SaveTwiceAsync(new Voucher());
        var bill = await SaveTwiceAsync(new Bill());

        AssertStored("ticket", "{ _id: 1 }");
        AssertStored("voucher", "{ _id: NumberLong(1), serial: 1 }");
        Assert.That((bill.Number, StoredValues("bill", "number").Single().AsInt64), Is.EqualTo((1, 1)));

        Task<T> SaveTwiceAsync<T>(T entity)
            where T : class
        {
            _ = proxy.Twice(Fault.CutAfter, "insert");
            Assert.ThrowsAsync<DataAccessResourceException>(() => template.SaveAsync(entity));
            return template.SaveAsync(entity);
        }
    }

    [Test]
    public async Task A_counter_whose_answer_is_lost_never_gives_a_number_twice()
    {
        using var proxy = new ServerProxy(ConnectionString);
        var template = Twin(new MongoRepositoryFactory(proxy.Client.GetDatabase(Database.DatabaseNamespace.DatabaseName)).Template);
        var ticket = new Ticket();

        _ = proxy.Once(Fault.CutAfter, "findAndModify");
        await template.SaveAsync(new Ticket());
        _ = proxy.Twice(Fault.CutAfter, "findAndModify");
        Assert.ThrowsAsync<DataAccessResourceException>(() => template.SaveAsync(ticket));
        await template.SaveAsync(ticket);

        AssertStored("ticket", "{ _id: 1 }", "{ _id: 3 }");
    }
}
