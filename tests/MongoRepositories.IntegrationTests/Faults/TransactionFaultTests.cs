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
}
