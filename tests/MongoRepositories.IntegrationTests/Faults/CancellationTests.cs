using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Faults;

// Blocking writes and transactions take no token, so these run one way only.
[TestFixture]
public class CancellationTests() : FaultTest(Way.Async)
{
    [Test]
    public async Task A_save_cancelled_in_flight_keeps_a_new_id_and_the_old_version(
        [Values(Fault.StallBefore, Fault.StallAfter)] Fault stall)
    {
        var (added, changed) = (new Crate { Weight = 10 }, new Crate { Id = "a", Weight = 20, Version = 1 });

        await CancelledAsync(Proxy.Once(stall, "insert"), token => Crates.SaveAsync(added, token));
        await CancelledAsync(Proxy.Once(stall, "update"), token => Crates.SaveAsync(changed, token));

        Assert.That((added.Id is null, added.Version, changed.Version), Is.EqualTo((false, 0, 1)));
        Assert.That(StoredCrate(added.Id) is not null, Is.EqualTo(stall == Fault.StallAfter));
        Assert.That(StoredCrate("a"), Is.EqualTo(stall == Fault.StallAfter ? (20, 2) : (1, 1)));
    }

    [Test]
    public async Task A_batch_cancelled_half_way_keeps_the_versions_of_what_was_acknowledged()
    {
        Crate[] batch = [new() { Id = "a", Weight = 10, Version = 1 }, new() { Id = "a", Weight = 20, Version = 2 }];

        await CancelledAsync(Proxy.Once(Fault.StallBefore, "update", skip: 1), token => Crates.SaveAllAsync(batch, token));

        Assert.That(batch.Select(crate => crate.Version), Is.EqualTo([2, 2]));
        Assert.That(StoredCrate("a"), Is.EqualTo((10, 2)));
    }

    [Test]
    public async Task A_stream_is_cancelled_within_a_batch_or_between_two([Values(1, 2)] int taken)
    {
        using var source = new CancellationTokenSource();
        await using var stream = Crates.StreamByWeightGreaterThanOrderByWeight(0, source.Token).GetAsyncEnumerator();
        for (var weight = 1; weight <= taken; weight++)
        {
            Assert.That((await stream.MoveNextAsync(), stream.Current.Weight), Is.EqualTo((true, weight)));
        }

        await source.CancelAsync();

        Assert.CatchAsync<OperationCanceledException>(() => stream.MoveNextAsync().AsTask());
    }

    [Test]
    public async Task Cancelled_calls_do_not_wait_for_a_stalled_server_to_clean_up()
    {
        Store(Enumerable.Range(0, 110).Select(index => $"{{ weight: {index} }}"));
        using var source = new CancellationTokenSource();
        var crates = Crates;
        Func<CancellationToken, Task>[] reads =
        [
            ListAsync,
            token => crates.StreamByWeightGreaterThanOrderByWeight(0, token).ToListAsync(token).AsTask(),
            token => crates.AsQueryable().ToListAsync(token),
            token => Task.FromResult(crates.FindByWeightGreaterThanOrderByWeight(0, token)),
        ];
        List<Task> calls = [];
        foreach (var read in reads)
        {
            var held = Proxy.Once(Fault.StallBefore, "getMore");
            calls.Add(Task.Run(() => read(source.Token)));
            await held.WaitAsync(Patience);
        }

        var committing = Proxy.Once(Fault.StallAfter, "commitTransaction");
        var inDoubt = new Crate { Weight = 10 };
        calls.Add(ProxiedFactory.Transactions.RunAsync(token => crates.SaveAsync(inDoubt, token), source.Token));
        await committing.WaitAsync(Patience);
        Proxy.Stall();
        await source.CancelAsync().WaitAsync(Patience);

        calls.ForEach(call => Assert.CatchAsync<OperationCanceledException>(() => call.WaitAsync(Patience)));
        Assert.That((inDoubt.Version, StoredCrate(inDoubt.Id)), Is.EqualTo((0, ((int, int)?)(10, 1))));
    }

    [Test]
    public async Task A_cancelled_transaction_is_aborted_at_once_so_that_it_holds_no_document([Values] bool workNotices)
    {
        using var source = new CancellationTokenSource();
        var (added, changed) = (new Crate(), new Crate { Id = "a", Weight = 20, Version = 1 });

        Assert.CatchAsync<OperationCanceledException>(() => ProxiedFactory.Transactions.RunAsync(
            async token =>
            {
                await Crates.SaveAllAsync([added, changed], token);
                await source.CancelAsync();
                await Crates.CountAsync(workNotices ? token : default);
            },
            source.Token));

        Assert.That((added.Id, added.Version, changed.Version), Is.EqualTo(((string)null, 0, 1)));
        await Crates.SaveAsync(changed).WaitAsync(Patience);
        Assert.That((Stored().Count, StoredCrate("a")), Is.EqualTo((7, ((int, int)?)(20, 2))));
    }

    [Test]
    public async Task A_transaction_cancelled_in_flight_is_aborted()
    {
        var changed = new Crate { Id = "a", Weight = 20, Version = 1 };

        await CancelledAsync(
            Proxy.Once(Fault.StallAfter, "update"),
            outer => ProxiedFactory.Transactions.RunAsync(token => Crates.SaveAsync(changed, token), outer));

        Assert.That((changed.Version, StoredCrate("a")), Is.EqualTo((1, ((int, int)?)(1, 1))));
    }

    [Test]
    public void Work_that_swallows_the_cancellation_of_a_command_in_flight_cannot_commit()
    {
        var changed = new Crate { Id = "a", Weight = 20, Version = 1 };

        var error = Assert.ThrowsAsync<DataAccessException>(() => ProxiedFactory.Transactions.RunAsync(async token =>
        {
            await Crates.SaveAsync(changed, token);
            await CancelledAsync(Proxy.Once(Fault.StallAfter, "getMore"), ListAsync);
        }));

        Assert.That(error.Message, Does.Contain("cancelled"));
        Assert.That((changed.Version, StoredCrate("a")), Is.EqualTo((1, ((int, int)?)(1, 1))));
    }

    [Test]
    public async Task A_call_that_is_cancelled_before_it_starts_sends_nothing_and_leaves_its_transaction_alone()
    {
        var changed = new Crate { Id = "a", Weight = 20, Version = 1 };

        await ProxiedFactory.Transactions.RunAsync(async token =>
        {
            Assert.CatchAsync<OperationCanceledException>(() => Crates.DeleteAllAsync(new CancellationToken(canceled: true)));
            await Crates.SaveAsync(changed, token);
        });

        Assert.That((Stored().Count, StoredCrate("a")), Is.EqualTo((7, ((int, int)?)(20, 2))));
    }

    [Test]
    public async Task A_commit_that_has_begun_is_finished_despite_a_cancellation([Values(Fault.StallBefore, Fault.StallAfter)] Fault stall)
    {
        using var source = new CancellationTokenSource();
        var (changed, committing) = (new Crate { Id = "a", Weight = 20, Version = 1 }, Proxy.Once(stall, "commitTransaction"));
        var running = ProxiedFactory.Transactions.RunAsync(token => Crates.SaveAsync(changed, token), source.Token);
        await committing.WaitAsync(Patience);

        await source.CancelAsync();

        Assert.That((await running.WaitAsync(Patience)).Version, Is.EqualTo(2));
        Assert.That(StoredCrate("a"), Is.EqualTo((20, 2)));
    }
}
