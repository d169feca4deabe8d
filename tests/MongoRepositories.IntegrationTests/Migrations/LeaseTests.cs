using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Migrations;

public sealed class LeaseTests : DatabaseTest
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private BsonDocument History => Stored(Instance.History).Single();

    [TestCase(true)]
    [TestCase(false)]
    public async Task A_cancelled_migration_is_named_and_unrecorded_even_if_it_returns(bool throws)
    {
        using var stop = new CancellationTokenSource();
        var options = throws ? ConfigureAwaitOptions.None : ConfigureAwaitOptions.SuppressThrowing;
        var instance = new Instance(Database, "1", "2")
        {
            Work = async call => await Task.Delay(Patience, call.Token).ConfigureAwait(options),
        };
        var running = instance.Template.MigrateAsync(stop.Token);
        await instance.Began.Task.WaitAsync(Patience);

        await stop.CancelAsync();

        var error = Assert.CatchAsync<OperationCanceledException>(() => running);
        Assert.That((error.Message.Contains("Migration '1'"), error.CancellationToken), Is.EqualTo((true, stop.Token)));
        Assert.That(instance.Ran, Is.EqualTo(["1"]));
        AssertStored(Instance.History, "{ _id: 'migrations' }");
    }

    [Test]
    public async Task A_waiting_instance_says_so_and_leaves_the_lock_alone_when_it_is_cancelled()
    {
        const string Locked = "{ _id: 'migrations', lock: { owner: 'web-1', expiresAt: ISODate('2999-01-01T00:00:00Z') } }";
        Store(Instance.History, Locked);
        using var stop = new CancellationTokenSource();
        var instance = new Instance(Database, "1");
        var waiting = instance.Template.MigrateAsync(stop.Token);
        instance.AwaitLog("MigrationWaiting");

        await stop.CancelAsync();

        Assert.CatchAsync<OperationCanceledException>(() => waiting);
        Assert.That(instance.Logged("MigrationWaiting")[0], Does.Contain("'web-1'").And.Contain("'1'"));
        AssertStored(Instance.History, Locked);
    }

    [Test]
    public async Task An_older_build_goes_on_once_its_own_migrations_are_applied()
    {
        TaskCompletionSource first = new(), second = new();
        var newer = new Instance(Database, "1", "2") { Work = call => call.Name == "1" ? first.Task : second.Task };
        var older = new Instance(Database, "1");
        var running = newer.Template.MigrateAsync();
        await newer.Began.Task.WaitAsync(Patience);
        var waiting = older.Template.MigrateAsync();
        older.AwaitLog("MigrationWaiting");

        first.SetResult();
        await waiting.WaitAsync(Patience);

        Assert.That((older.Ran.Count, History.Contains("lock")), Is.EqualTo((0, true)));
        second.SetResult();
        await running;
    }

    [Test]
    public void A_runner_whose_lock_was_taken_cannot_record()
    {
        var instance = new Instance(Database, "1", "2")
        {
            Work = _ => Database.GetCollection<BsonDocument>(Instance.History).UpdateOneAsync("{}", "{ $set: { lock: { owner: 'b' } } }"),
        };

        var error = Assert.ThrowsAsync<MigrationException>(() => instance.Template.MigrateAsync());

        Assert.That((error.MigrationName, instance.Ran.Count), Is.EqualTo(("1", 1)));
        AssertStored(Instance.History, "{ _id: 'migrations', lock: { owner: 'b' } }");
    }

    [Test]
    public async Task A_runner_that_cannot_renew_is_stopped_before_another_begins()
    {
        using var proxy = new ServerProxy(ConnectionString);
        var (token, refusals, wasStopped) = (CancellationToken.None, new List<Exception>(), false);
        var cutOff = new Instance(Through(proxy), "1")
        {
            Configure = Instance.Lease(2),
            Work = async call =>
            {
                token = call.Token;
                token.Register(() => throw new FormatException("A callback that throws must not end the process."));
                proxy.Stall();

                // The first is on its way when the lease ends, and the second comes after that. Neither has the token.
                refusals.Add(await ErrorOfAsync(call.Template.InCollection("raw").InsertAsync(new BsonDocument())));
                refusals.Add(await ErrorOfAsync(call.Template.InCollection("raw").InsertAsync(new BsonDocument())));
            },
        };
        var other = new Instance(Database, "1") { Work = _ => Task.FromResult(wasStopped = token.IsCancellationRequested) };
        var running = cutOff.Template.MigrateAsync();
        await cutOff.Began.Task.WaitAsync(Patience);

        await other.Template.MigrateAsync().WaitAsync(Patience);
        proxy.Resume();

        Assert.That(Assert.ThrowsAsync<MigrationException>(() => running).Message, Does.Contain("could not be renewed"));
        Assert.That(wasStopped, Is.True);
        Assert.That(refusals, Has.Count.EqualTo(2).And.All.Not.Null);
        Assert.That(refusals[1].Message, Does.Contain("no longer has the lock"));
        Assert.That(History["applied"].AsBsonArray, Has.Count.EqualTo(1));
        AssertStored("raw");
    }

    [Test]
    public async Task A_renewal_that_hangs_does_not_hold_up_the_next()
    {
        using var proxy = new ServerProxy(ConnectionString);
        var hung = proxy.Once(Fault.StallBefore, "update");
        var instance = new Instance(Through(proxy), "1") { Configure = Instance.Lease(2), Work = call => Task.Delay(2200, call.Token) };

        await instance.Template.MigrateAsync();

        Assert.That(hung.IsCompleted, Is.True);
        Assert.That(History["applied"].AsBsonArray, Has.Count.EqualTo(1));
    }

    [TestCase("findAndModify")]
    [TestCase("update")]
    public async Task A_lost_reply_neither_keeps_the_lock_nor_records_twice(string command)
    {
        using var proxy = new ServerProxy(ConnectionString);
        (proxy.Settings.RetryWrites, proxy.Settings.HeartbeatInterval) = (false, TimeSpan.FromMilliseconds(50));
        var cut = proxy.Once(Fault.CutAfter, command);
        var instance = new Instance(Through(proxy), "1") { Configure = Instance.Lease(600) };

        await instance.Template.MigrateAsync().WaitAsync(Patience);

        Assert.That((cut.IsCompleted, instance.Ran.Count, History.Contains("lock")), Is.EqualTo((true, 1, false)));
        Assert.That(History["applied"].AsBsonArray, Has.Count.EqualTo(1));
    }

    [TestCase(0)]
    [TestCase(-1)]
    [TestCase(86_401)]
    public void A_lease_out_of_range_is_refused(int seconds) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => _ = new MongoRepositoryFactory(Database, Instance.Lease(seconds)));

    private static async Task<Exception> ErrorOfAsync(Task command)
    {
        try
        {
            await command;
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }

    private IMongoDatabase Through(ServerProxy proxy) => proxy.Client.GetDatabase(Database.DatabaseNamespace.DatabaseName);
}
