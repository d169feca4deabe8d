using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.ChangeStreams;

public class FailureTests : WatchTest
{
    private string Name => Database.DatabaseNamespace.DatabaseName;

    [Test]
    public async Task A_cut_loses_and_repeats_nothing_though_the_last_document_no_longer_matches(
        [Values(Fault.CutBefore, Fault.CutAfter, Fault.CutInReply)] Fault fault)
    {
        using var proxy = QuickProxy();
        Tickets.Insert(new(1));
        var start = await NowAsync();
        Set("ticket", 1, "{ rank: 1 }");
        var behindProxy = FactoryOn(proxy.Client.GetDatabase(Name)).Create<ITickets>();
        await using var changes = behindProxy.WatchByState("open", start).GetAsyncEnumerator();
        Assert.That(await NextIdAsync(changes), Is.EqualTo(1));

        var struck = proxy.Once(fault, "getMore");
        Set("ticket", 1, "{ state: 'closed' }");
        Tickets.InsertAll([new(2), new(3)]);

        Assert.That((await NextIdAsync(changes), await NextIdAsync(changes)), Is.EqualTo((2, 3)));
        Assert.That(struck.IsCompleted);
    }

    [Test]
    public async Task An_outage_is_logged_and_waited_out()
    {
        using var proxy = QuickProxy();
        proxy.Settings.ServerSelectionTimeout = TimeSpan.FromMilliseconds(500);
        await using var services = new ServiceCollection().AddFakeLogging()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => proxy.Client.GetDatabase(Name))).BuildServiceProvider();
        var log = services.GetFakeLogCollector();
        var start = await NowAsync();
        Tickets.Insert(new(1));
        await using var changes = services.GetRequiredService<IMongoTemplate>().WatchAsync((Ticket _) => true, start).GetAsyncEnumerator();
        Assert.That(await NextIdAsync(changes), Is.EqualTo(1));

        log.Clear();
        proxy.GoDown();
        var next = NextIdAsync(changes);
        LeakWatch.Eventually(() => log.Count > 0, true, "A warning");
        var first = log.GetSnapshot()[0];
        Tickets.Insert(new(2));
        proxy.Resume();

        Assert.That(await next, Is.EqualTo(2));
        Assert.That((first.Id.Name, first.Level), Is.EqualTo(("WatchInterrupted", LogLevel.Warning)));
    }

    [Test]
    public async Task Waiting_for_a_change_is_not_logged_as_slow()
    {
        await using var services = new ServiceCollection().AddFakeLogging()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).LogSlowQueries(TimeSpan.FromTicks(1))).BuildServiceProvider();
        var start = await NowAsync();
        Tickets.Insert(new(1));
        await using var changes = services.GetRequiredService<IMongoTemplate>().WatchAsync((Ticket _) => true, start).GetAsyncEnumerator();
        await NextIdAsync(changes);
        var log = services.GetFakeLogCollector();
        var whileOpening = log.Count;
        Tickets.Insert(new(2));

        Assert.That(await NextIdAsync(changes), Is.EqualTo(2));
        Assert.That(log.Count, Is.Positive.And.EqualTo(whileOpening));
    }

    [Test]
    public async Task An_unreadable_document_stops_the_watch_at_its_change_and_can_be_skipped()
    {
        var start = await NowAsync();
        Store("ticket", "{ _id: 1 }", "{ _id: 2, rank: 'high' }", "{ _id: 'three' }", "{ _id: 4 }");
        await using var changes = Tickets.WatchAll(start).GetAsyncEnumerator();
        Assert.That(await NextIdAsync(changes), Is.EqualTo(1));

        var first = Assert.ThrowsAsync<ChangeStreamException>(() => NextIdAsync(changes));
        var second = Failure(Tickets.WatchAll(first.ResumeAfter), ChangeStreamFailure.UnreadableDocument, "ResumeAfter");

        Assert.That(first.InnerException, Is.TypeOf<MappingException>().With.Message.Contains("_id 2"));
        await ExpectAsync(Tickets.WatchAll(second.ResumeAfter), "Inserted 4");
    }

    [Test]
    public async Task A_drop_or_a_rename_stops_the_watch_and_can_be_passed([Values] bool renames)
    {
        Tickets.Insert(new(1));
        var start = await NowAsync();
        await (renames ? Database.RenameCollectionAsync("ticket", "old") : Database.DropCollectionAsync("ticket"));
        Tickets.Insert(new(2));

        var error = Failure(Tickets.WatchByState("open", start), ChangeStreamFailure.CollectionDropped, "dropped or renamed");

        await ExpectAsync(Tickets.WatchByState("open", error.ResumeAfter), "Inserted 2");
    }

    [Test]
    public void Lost_history_says_how_to_start_anew()
    {
        using var failing = new FailPoint(ConnectionString, ["getMore"], "{ errorCode: 286 }");

        Failure(FactoryOn(failing.Database).Create<ITickets>().WatchAll(null), ChangeStreamFailure.HistoryLost, "GetChangePositionAsync");
    }

    [Test]
    public void A_view_cannot_be_watched()
    {
        Database.RunCommand<BsonDocument>("{ create: 'ticket', viewOn: 'source', pipeline: [] }");

        Failure(Tickets.WatchAll(null), ChangeStreamFailure.Unsupported, "view");
    }

    [Test]
    public void A_standalone_server_cannot_be_watched()
    {
        using var client = new OwnClient(SharedClusters.Of(TestServers.Topology.Standalone).ConnectionString);

        var tickets = FactoryOn(client.Database.Client.GetDatabase(Name)).Create<ITickets>();

        Failure(tickets.WatchAll(null), ChangeStreamFailure.Unsupported, "replica set");
    }

    [Test]
    public async Task A_watch_is_refused_in_a_transaction_but_its_reader_may_start_one()
    {
        var start = await NowAsync();
        Tickets.Insert(new(1));

        Assert.That(
            () => Factory.Transactions.RunAsync(token => TakeAsync(Tickets.WatchAll(start, token), 1)),
            Throws.InvalidOperationException.With.Message.Contains("Watch outside it"));
        await foreach (var change in Tickets.WatchAll(start).Take(2))
        {
            await Factory.Transactions.RunAsync(token => Tickets.InsertAsync(new((int)change.Id + 1), token));
        }

        Assert.That(Tickets.Count(), Is.EqualTo(3));
    }

    [Test]
    public async Task Cancelling_and_disposing_leave_nothing([Values] bool cancels)
    {
        var leaks = new LeakWatch(Database);
        using var client = new OwnClient(ConnectionString, leaks.Watch);
        using var cancellation = new CancellationTokenSource();
        var start = await NowAsync();
        Tickets.Insert(new(1));

        await using (var changes = FactoryOn(client.Database).Create<ITickets>().WatchAll(start, cancellation.Token).GetAsyncEnumerator())
        {
            await NextIdAsync(changes);
            Assert.That(leaks.OpenCursors, Is.EqualTo(1));
            if (cancels)
            {
                cancellation.CancelAfter(100);
                Assert.CatchAsync<OperationCanceledException>(() => NextIdAsync(changes));
            }
        }

        leaks.AssertNothingIsLeft(client.Database.Client);
    }

    private static async Task<object> NextIdAsync(IAsyncEnumerator<EntityChange<Ticket>> changes) =>
        await changes.MoveNextAsync().AsTask().WaitAsync(Patience) ? changes.Current.Id : null;

    private static ChangeStreamException Failure(IAsyncEnumerable<EntityChange<Ticket>> changes, ChangeStreamFailure reason, string words)
    {
        var error = Assert.ThrowsAsync<ChangeStreamException>(() => TakeAsync(changes, 1));
        Assert.That((error.Reason, error.IsTransient), Is.EqualTo((reason, false)));
        Assert.That(error.Message, Does.Contain("'ticket'").And.Contain(words));
        return error;
    }

    private ServerProxy QuickProxy()
    {
        var proxy = new ServerProxy(ConnectionString);
        proxy.Settings.HeartbeatInterval = TimeSpan.FromMilliseconds(20);
        return proxy;
    }
}
