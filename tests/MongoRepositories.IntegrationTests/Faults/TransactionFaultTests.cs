using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Faults;

public class TransactionFaultTests(Way way) : FaultTest(way)
{
    [TestCase(Fault.CutBefore, "update", 2)]
    [TestCase(Fault.CutAfter, "update", 2)]
    [TestCase(Fault.CutAfter, "insert", 2)]
    [TestCase(Fault.CutBefore, "getMore", 2)]
    [TestCase(Fault.CutBefore, "commitTransaction", 1)]
    [TestCase(Fault.CutAfter, "commitTransaction", 1)]
    public async Task A_transaction_that_is_cut_is_applied_once(Fault fault, string command, int expectedAttempts)
    {
        var (added, changed, attempts) = (new Crate { Weight = 10 }, new Crate { Id = "a", Weight = 20, Version = 1 }, 0);
        var cut = Proxy.Once(fault, command);

        await InTransactionAsync(async () =>
        {
            attempts++;
            await Crates.SaveAsync(added);
            await Crates.SaveAllAsync([changed]);
            Assert.That(await ListAsync(), Has.Count.EqualTo(8));
        });

        Assert.That((cut.IsCompleted, attempts, added.Version, changed.Version), Is.EqualTo((true, expectedAttempts, 1, 2)));
        Assert.That(new[] { StoredCrate(added.Id), StoredCrate("a") }, Is.EqualTo([(10, 1), (20, 2)]));
        Assert.That(Stored(), Has.Count.EqualTo(8));
    }

    [Test]
    public async Task A_stream_is_closed_when_another_command_of_its_transaction_is_cut()
    {
        var cut = Proxy.Once(Fault.CutBefore, "update");

        await InTransactionAsync(() => OnFirstStreamedAsync(crate => Crates.SaveAsync(crate)));

        Assert.That((cut.IsCompleted, StoredCrate("a")), Is.EqualTo((true, ((int, int)?)(1, 2))));
        LeakWatch.Eventually(() => Leaks.OpenCursors, 0, "Cursors");
    }

    [Test]
    public void A_stream_is_closed_when_the_server_ends_its_transaction()
    {
        Assert.ThrowsAsync<DuplicateKeyException>(() => InTransactionAsync(() => OnFirstStreamedAsync(crate =>
        {
            Assert.That((Leaks.OpenCursors, Leaks.OpenTransactions), Is.EqualTo((1, 1)));
            return Crates.InsertAsync(new Crate { Id = crate.Id });
        })));

        LeakWatch.Eventually(() => Leaks.OpenCursors, 0, "Cursors");
    }

    [Test]
    public async Task A_LINQ_query_that_is_cut_in_a_transaction_is_closed()
    {
        Store(Enumerable.Range(0, 110).Select(index => $"{{ weight: {index} }}"));
        var (cut, rows) = (Proxy.Once(Fault.CutBefore, "getMore"), new List<Crate>());

        await InTransactionAsync(async () => rows = IsBlocking ? [.. Crates.AsQueryable()] : await Crates.AsQueryable().ToListAsync());

        Assert.That((cut.IsCompleted, rows.Count), Is.EqualTo((true, 117)));
        LeakWatch.Eventually(() => Leaks.OpenCursors, 0, "Cursors");
    }

    [Test]
    public async Task A_commit_whose_server_goes_away_is_in_doubt_and_keeps_generated_ids()
    {
        Proxy.Settings.ServerSelectionTimeout = TimeSpan.FromMilliseconds(300);
        AwaitServer();
        var (crates, added, committed) = (Crates, new Crate { Weight = 10 }, Proxy.Once(Fault.StallAfter, "commitTransaction"));
        var running = Task.Run(() => InTransactionAsync(() => crates.SaveAsync(added)));
        await committed.WaitAsync(Patience);

        Proxy.GoDown();

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => running.WaitAsync(Patience));
        Assert.That((error.IsTransient, error.Message.Contains("may or may not", StringComparison.Ordinal)), Is.EqualTo((false, true)));
        Assert.That((added.Version, StoredCrate(added.Id)), Is.EqualTo((0, ((int, int)?)(10, 1))));
    }

    private async Task OnFirstStreamedAsync(Func<Crate, Task> work)
    {
        await using var stream = Crates.StreamByWeightGreaterThanOrderByWeight(0, default).GetAsyncEnumerator();
        Assert.That(await stream.MoveNextAsync(), Is.True);
        await work(stream.Current);
    }
}
