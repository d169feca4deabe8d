using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;

namespace MongoRepositories.IntegrationTests.Outbox;

public class MissingHandlerTests : DatabaseTest
{
    [Test]
    public async Task An_event_whose_writer_has_a_handler_is_kept_by_a_process_without_one()
    {
        await using var newer = new OutboxApp(Database);
        await using var older = WithOtherHandlers(services => services.AddScoped<IDomainEventHandler<Sent>, Idle<Sent>>());
        await newer.Parcels.SaveAsync(new Parcel().Note("x"));

        await older.StartAsync();

        await AssertIsKeptForAsync(newer, older);
    }

    [Test]
    public async Task A_process_without_any_handler_keeps_its_own_events()
    {
        await using var worker = new OutboxApp(Database);
        await using var web = WithOtherHandlers(_ => { });
        await web.StartAsync();

        await web.Parcels.SaveAsync(new Parcel().Note("x"));

        await AssertIsKeptForAsync(worker, web);
    }

    [TestCase(typeof(IDomainEventHandler<Sent>), typeof(Idle<Sent>))]
    [TestCase(typeof(IDomainEventHandler<>), typeof(Idle<>))]
    public async Task An_event_that_its_writer_does_not_handle_is_deleted_with_one_warning_for_its_class(Type service, Type handler)
    {
        await using var app = WithOtherHandlers(services => services.AddScoped(service, handler));
        await app.StartAsync();

        await app.Parcels.SaveAsync(new Parcel { Events = { new Ignored(1), new Ignored(2) } });

        OutboxApp.WaitUntilEmpty(Database);
        Assert.That(Warnings(app).Single(), Does.Contain("ignored, so they are deleted"));
    }

    private static IEnumerable<string> Warnings(OutboxApp app) =>
        app.Get<FakeLogCollector>().GetSnapshot().Where(record => record.Id.Id == 183).Select(record => record.Message);

    private static async Task AssertIsKeptForAsync(OutboxApp handling, OutboxApp lacking)
    {
        var parked = lacking.WaitForParked();
        await lacking.StopAsync();
        Assert.That(parked.Error, Does.Contain("no handler for Noted"));
        Assert.That(Warnings(lacking).Single(), Does.Contain("Noted, so they are retried"));

        await handling.Outbox.RetryAsync(parked.Id);
        await handling.StartAsync();
        handling.WaitFor("x");
    }

    private OutboxApp WithOtherHandlers(Action<IServiceCollection> add) => new(
        Database,
        outbox => outbox.MaxAttempts = 2,
        services => add(services.RemoveAll<IDomainEventHandler<IParcelEvent>>().AddLogging(logging => logging.AddFakeLogging())));

    [TypeAlias("ignored")]
    public record Ignored(int Number);

    public sealed class Idle<TEvent> : IDomainEventHandler<TEvent>
        where TEvent : IParcelEvent
    {
        public ValueTask HandleAsync(TEvent domainEvent, CancellationToken cancellationToken) => default;
    }
}
