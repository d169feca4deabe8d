using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Outbox;

public class DeliveryTests : DatabaseTest
{
    [Test]
    public async Task A_commit_wakes_the_dispatcher_which_delivers_the_entity_with_its_new_id_and_cleans_up()
    {
        Parcel delivered = null;
        await using var app = new OutboxApp(Database) { Handle = (sent, _, _) => Task.FromResult(delivered = ((Sent)sent).Parcel) };
        await app.StartAsync();
        var parcel = new Parcel { Code = "x" };
        parcel.Events.Add(new Sent(parcel));

        await app.Parcels.SaveAsync(parcel);

        app.WaitFor("sent");
        OutboxApp.WaitUntilEmpty(Database);
        Assert.That((delivered.Id, delivered.Code, delivered.Version), Is.EqualTo((parcel.Id, "x", 1)));
    }

    [Test]
    public async Task A_failing_event_backs_off_under_one_id_is_parked_and_holds_up_only_its_entity()
    {
        ConcurrentQueue<(Guid Id, int Attempt, long Time)> attempts = [];
        await using var app = new OutboxApp(
            Database,
            outbox => (outbox.MaxAttempts, outbox.RetryDelay) = (3, TimeSpan.FromMilliseconds(50)),
            services => services.AddLogging(logging => logging.AddFakeLogging()));
        app.Handle = (one, scope, _) =>
        {
            if (one.Text != "bad")
            {
                return Task.CompletedTask;
            }

            var delivery = scope.GetRequiredService<IOutboxDelivery>();
            attempts.Enqueue((delivery.EventId, delivery.Attempt, Stopwatch.GetTimestamp()));
            throw new InvalidOperationException("$secret \ud800");
        };
        await app.StartAsync();
        var stuck = await app.Parcels.SaveAsync(new Parcel { Id = "a" }.Note("bad", "later"));

        var parked = app.WaitForParked();
        await app.Parcels.SaveAsync(stuck.Note("last"));
        await app.Parcels.SaveAsync(new Parcel().Note("other"));

        app.WaitFor("other");
        Assert.That(attempts.Select(one => (one.Id, one.Attempt)), Is.EqualTo([(parked.Id, 1), (parked.Id, 2), (parked.Id, 3)]));
        Assert.That(Stopwatch.GetElapsedTime(attempts.First().Time, attempts.Last().Time).TotalMilliseconds, Is.GreaterThan(145));
        Assert.That((parked.CollectionName, parked.EntityId.AsString, parked.Attempts), Is.EqualTo(("parcel", "a", 3)));
        Assert.That(parked.Error, Does.StartWith("System.InvalidOperationException: $secret"));
        var log = app.Get<FakeLogCollector>().GetSnapshot().Where(record => record.Id.Id is >= 180 and < 190).ToList();
        Assert.That(log.Select(record => record.Level), Is.EqualTo([LogLevel.Warning, LogLevel.Warning, LogLevel.Error]));
        Assert.That(log.Select(record => record.Message + record.Exception), Has.None.Contains("secret"));

        app.Handle = (_, _, _) => Task.CompletedTask;
        Assert.That(await app.Outbox.RetryAsync(parked.Id));
        app.WaitFor("other bad later last");
        Assert.That(await app.Outbox.RetryAsync(parked.Id), Is.False);
    }

    [Test]
    public async Task Discarding_a_parked_event_lets_the_later_ones_go()
    {
        await using var app = new OutboxApp(Database, outbox => outbox.MaxAttempts = 1);
        app.Handle = (one, _, _) => one.Text == "bad" ? throw new OperationCanceledException() : Task.CompletedTask;
        await app.StartAsync();
        await app.Parcels.SaveAsync(new Parcel().Note("bad", "later"));
        var parked = app.WaitForParked();
        var waiting = Stored(OutboxApp.Events).Single(one => one["position"] == 2L)["_id"].AsGuid;

        Assert.That(await app.Outbox.DiscardAsync(waiting), Is.False);
        Assert.That(await app.Outbox.DiscardAsync(parked.Id));

        app.WaitFor("later");
        OutboxApp.WaitUntilEmpty(Database);
    }

    [Test]
    public async Task Instances_that_write_and_deliver_at_once_keep_each_entitys_order()
    {
        ConcurrentQueue<string> handled = [];
        await using var one = new OutboxApp(Database) { Handled = handled };
        await using var two = new OutboxApp(Database) { Handled = handled };
        await Task.WhenAll(one.StartAsync(), two.StartAsync());
        string[] ids = ["a", "b", "c", "d"];

        await Task.WhenAll(ids.Select(async id =>
        {
            var parcel = new Parcel { Id = id };
            for (var count = 0; count < 10; count++)
            {
                await (count % 2 == 0 ? one : two).Parcels.SaveAsync(parcel.Note($"{id}{count}"));
            }
        }));

        OutboxApp.WaitUntilEmpty(Database);
        var expected = ids.SelectMany(id => Enumerable.Range(0, 10).Select(count => $"{id}{count}"));
        Assert.That(handled.OrderBy(text => text[0]), Is.EqualTo(expected));
    }

    [Test]
    public async Task A_handler_that_outlasts_its_lease_is_not_overtaken()
    {
        ConcurrentQueue<string> handled = [];
        await using var one = Instance();
        await using var two = Instance();
        await Task.WhenAll(one.StartAsync(), two.StartAsync());

        await one.Parcels.SaveAsync(new Parcel().Note("slow", "next"));

        OutboxApp.WaitUntilEmpty(Database);
        Assert.That(handled, Is.EqualTo(["slow", "next"]));

        OutboxApp Instance() => new(
            Database, outbox => (outbox.LeaseDuration, outbox.PollInterval) = (TimeSpan.FromSeconds(2), TimeSpan.FromMilliseconds(100)))
        {
            Handled = handled,
            Handle = (one, _, _) => Task.Delay(one.Text == "slow" ? 2600 : 0, CancellationToken.None),
        };
    }

    [Test]
    public async Task A_handler_is_cancelled_when_its_lease_has_been_taken_over()
    {
        var cancelled = new TaskCompletionSource();
        await using var app = new OutboxApp(Database, outbox => outbox.LeaseDuration = TimeSpan.FromSeconds(1.5));
        app.Handle = async (_, _, token) =>
        {
            token.Register(cancelled.SetResult);
            Database.GetCollection<BsonDocument>(OutboxApp.Queues)
                .UpdateOne("{}", "{ $set: { owner: 'other', due: ISODate('2999-01-01') } }", null, CancellationToken.None);
            await Task.Delay(Timeout.Infinite, token);
        };
        await app.StartAsync();

        await app.Parcels.SaveAsync(new Parcel().Note("x"));

        await cancelled.Task.WaitAsync(TimeSpan.FromSeconds(15));
        await app.StopAsync();
        Assert.That(Stored(OutboxApp.Queues).Single()["owner"].AsString, Is.EqualTo("other"));
        Assert.That(Stored(OutboxApp.Events), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_shutdown_is_no_attempt_and_frees_the_entity_at_once()
    {
        var started = new TaskCompletionSource();
        await using var first = new OutboxApp(Database, outbox => outbox.MaxAttempts = 1);
        first.Handle = (_, _, token) =>
        {
            started.SetResult();
            return Task.Delay(Timeout.Infinite, token);
        };
        await first.StartAsync();
        await first.Parcels.SaveAsync(new Parcel().Note("x"));
        await started.Task.WaitAsync(TimeSpan.FromSeconds(15));

        await first.StopAsync();

        await using var second = new OutboxApp(Database, outbox => outbox.MaxAttempts = 1);
        await second.StartAsync();
        second.WaitFor("x");
    }
}
