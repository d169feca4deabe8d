using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.IntegrationTests.Listeners;

namespace MongoRepositories.IntegrationTests.Transactions;

public sealed class AfterCommitTests(Way way) : BothWaysTest(way)
{
    private List<string> _heard;

    [SetUp]
    public void AddHandlers()
    {
        _heard = [];
        Array.ForEach(["order", "parcel", "bell"], name => Database.CreateCollection(name));
        Services.AddSingleton<IDomainEventHandler<Happened>>(new Handler<Happened>(happened => Hear(happened.What)));
        Services.AddSingleton<IDomainEventHandler<string>>(new Handler<string>(Hear));
    }

    [Test]
    public void A_handler_that_throws_for_one_entity_does_not_hold_back_the_others()
    {
        var orders = Repository<Order, int>();
        Order[] batch = [new("bad") { Id = 1 }, new("fine") { Id = 2 }, new("bad too") { Id = 3 }];

        var error = Assert.ThrowsAsync<TimeoutException>(() => InTransaction(() => SaveAll(orders, batch)));

        Assert.That(_heard, Is.EqualTo(["fine"]));
        Assert.That(error.Message, Is.EqualTo("bad"));
        Assert.That(((AggregateException)error.Data["FurtherFailures"]).InnerExceptions.Single().Message, Is.EqualTo("bad too"));
        Assert.That(batch.Select(order => (order.V, order.Events.Count)), Is.EqualTo([(1, 1), (1, 0), (1, 1)]));
    }

    [Test]
    public async Task An_event_that_copies_of_an_immutable_entity_share_is_published_once()
    {
        var (parcels, last) = (Repository<Parcel, int>(), default(Parcel));

        await InTransaction(async () =>
        {
            var packed = await Save(parcels, new Parcel(1).Raise("packed"));
            var sent = await Save(parcels, packed.Raise("sent"));
            last = await Save(parcels, sent);
            await Save(parcels, packed with { Id = 2 });
        });

        Assert.That(_heard, Is.EqualTo(["packed", "sent", "packed"]));
        Assert.That(last.Events, Is.Empty);
    }

    [Test]
    public async Task Equal_events_of_an_entity_that_was_read_twice_are_both_published()
    {
        var bells = Repository<Bell, int>();
        await Save(bells, new Bell(1));

        await InTransaction(async () =>
        {
            foreach (var domainEvent in new object[] { "rang", "rang", new Happened("fell"), new Happened("fell") })
            {
                var bell = await Find(bells, 1);
                bell.Events.Add(domainEvent);
                await Save(bells, bell);
            }
        });

        Assert.That(_heard, Is.EqualTo(["rang", "rang", "fell", "fell"]));
    }

    private Task Hear(string what)
    {
        _heard.Add(what.StartsWith("bad", StringComparison.Ordinal) ? throw new TimeoutException(what) : what);
        return Task.CompletedTask;
    }

    private Task InTransaction(Func<Task> work) => Either(
        () => Factory().Transactions.Run(() => work().GetAwaiter().GetResult()), () => Factory().Transactions.RunAsync(_ => work()));

    public sealed record Bell(int? Id)
    {
        [DomainEvents]
        public List<object> Events { get; } = [];
    }
}
