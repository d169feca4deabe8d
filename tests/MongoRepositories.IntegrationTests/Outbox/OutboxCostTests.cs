using MongoRepositories.IntegrationTests.Cost;

namespace MongoRepositories.IntegrationTests.Outbox;

public class OutboxCostTests : ProfiledTest
{
    [Test]
    public async Task A_backlog_behind_a_parked_event_costs_neither_polls_nor_writes_nor_other_entities()
    {
        await using var app = new OutboxApp(
            Database, outbox => (outbox.MaxAttempts, outbox.PollInterval) = (1, TimeSpan.FromMilliseconds(50)));
        app.Handle = (one, _, _) => one.Text == "bad" ? throw new IOException() : Task.CompletedTask;
        await app.StartAsync();
        var stuck = await app.Parcels.SaveAsync(new Parcel().Note(Enumerable.Repeat("bad", 600)));
        app.WaitForParked();
        LeakWatch.Eventually(() => Stored(OutboxApp.Events).Exists(one => one.Contains("new")), false, "New events");

        var (_, idle) = Measure(() => SpinWait.SpinUntil(() => Commands.Named("find").Count >= 6, TimeSpan.FromSeconds(15)));
        var (_, busy) = Measure(() =>
        {
            app.Parcels.SaveAll([stuck.Note("later"), new Parcel().Note("other")]);
            app.WaitFor("other");
            return true;
        });

        Assert.That((idle.Keys, idle.Documents), Is.EqualTo((0, 0)));
        Assert.That(busy.Keys + busy.Documents, Is.LessThan(100), busy.ToString());
    }
}
