using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.Metrics.Testing;

namespace MongoRepositories.IntegrationTests.Outbox;

public class OutboxScopeTests : DatabaseTest
{
    [Test]
    public async Task A_handlers_repositories_have_the_events_tenant_without_a_request()
    {
        ConcurrentQueue<(string, long)> seen = [];
        await using var app = new OutboxApp(Database, add: AddRequest);
        app.Handle = async (_, scope, token) => seen.Enqueue((
            scope.GetRequiredService<IOutboxDelivery>().GetTenant<string>(),
            await scope.GetRequiredService<IMongoTemplate>().CountAsync((Crate _) => true, token)));
        await app.StartAsync();
        Store("crate", "{ tenant: 'other' }", "{ tenant: 'acme' }");

        await TemplateFor(app, "acme").SaveAsync(new Crate { Events = { new Noted("x") } });

        app.WaitFor("x");
        Assert.That(seen, Is.EqualTo([("acme", 2L)]));
    }

    [Test]
    public async Task With_a_database_for_each_tenant_a_handler_gets_the_events_database()
    {
        var (acme, count) = (NewDatabaseName(), 0L);
        await using var app = new OutboxApp(Database, outbox => outbox.Database = _ => Database, AddRequest, PerTenant);
        app.Handle = async (_, scope, token) =>
            count = await scope.GetRequiredService<IMongoRepository<Parcel, string>>().CountAsync(token);
        await app.StartAsync();

        await TemplateFor(app, acme).SaveAsync(new Parcel().Note("x"));

        app.WaitFor("x");
        Assert.That(count, Is.EqualTo(1));
        Assert.That(Stored("parcel"), Is.Empty);
    }

    [Test]
    public async Task A_database_that_no_outbox_delivers_from_is_refused()
    {
        await using var needsRequest = new OutboxApp(Database, add: AddRequest, configure: PerTenant);
        await using var hasDefault = new OutboxApp(Database, add: AddRequest, configure: mongo => mongo.UseDatabase(
            scope => scope.GetRequiredService<Request>().Tenant is { } name ? Client.GetDatabase(name) : Database));

        var atStart = Assert.ThrowsAsync<InvalidOperationException>(needsRequest.StartAsync);
        var atWrite = Assert.ThrowsAsync<InvalidOperationException>(
            () => TemplateFor(hasDefault, NewDatabaseName()).SaveAsync(new Parcel().Note("x")));

        Assert.That(new[] { atStart.Message, atWrite.Message }, Has.All.Contains("OutboxOptions.Database"));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public async Task A_scope_can_be_prepared_for_a_chosen_collection()
    {
        var count = 0L;
        await using var app = new OutboxApp(
            Database,
            outbox => outbox.PrepareScope = (scope, delivery) => scope.GetRequiredService<Request>().Tenant = delivery.CollectionName,
            AddRequest,
            mongo => mongo.UseIndexMode(IndexMode.None)
                .UseCollectionName<Parcel>(scope => scope.GetRequiredService<Request>().GetCurrentTenant()));
        app.Handle = async (_, scope, token) =>
            count = await scope.GetRequiredService<IMongoRepository<Parcel, string>>().CountAsync(token);
        await app.StartAsync();

        await TemplateFor(app, "acme").SaveAsync(new Parcel().Note("x"));

        app.WaitFor("x");
        Assert.That(count, Is.EqualTo(1));
    }

    [Test]
    public async Task Two_registrations_in_one_database_need_names()
    {
        await using var unnamed = new OutboxApp(Database, add: services => services.AddMongoRepositories(mongo => mongo.UseOutbox()));
        await using var named = new OutboxApp(Database, add: services => services.AddMongoRepositories(mongo => mongo
            .AddRepository<IMongoRepository<Label, int>>().UseOutbox(outbox => outbox.Name = "labels")));

        Assert.That(Assert.ThrowsAsync<InvalidOperationException>(unnamed.StartAsync).Message, Does.Contain("OutboxOptions.Name"));
        await named.Get<IMongoRepository<Label, int>>().SaveAsync(new(1, [new Noted("x")]));
        Assert.That(Stored("mongoRepositories.outbox.labels"), Has.Count.EqualTo(1));
        await named.StartAsync();
        named.WaitFor("x");
    }

    [Test]
    [NonParallelizable]
    public async Task A_delivery_has_a_span_linked_to_the_write_and_the_backlog_is_measured()
    {
        ConcurrentQueue<Activity> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "MongoRepositories",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        await using var app = new OutboxApp(
            Database, outbox => (outbox.MaxAttempts, outbox.PollInterval) = (1, TimeSpan.FromMilliseconds(20)), all => all.AddMetrics());
        app.Handle = (_, _, _) => throw new IOException();
        using var backlog = new MetricCollector<long>(app.Get<IMeterFactory>(), "MongoRepositories", "mongorepositories.outbox.backlog");
        using var parked = new MetricCollector<long>(app.Get<IMeterFactory>(), "MongoRepositories", "mongorepositories.outbox.parked");
        await app.StartAsync();

        await app.Parcels.SaveAsync(new Parcel().Note("1", "2"));

        LeakWatch.Eventually(() => (backlog.LastMeasurement?.Value, parked.LastMeasurement?.Value), (2L, 1L), "Gauges");
        var delivery = spans.Single(span => span.DisplayName == "Outbox.Deliver");
        Assert.That(delivery.Links.Single().Context.SpanId, Is.EqualTo(spans.Single(span => span != delivery).SpanId));
        Assert.That(delivery.GetTagItem("error.type"), Is.EqualTo("System.IO.IOException"));
    }

    private static void AddRequest(IServiceCollection services) =>
        services.AddScoped<Request>().AddScoped<ITenantProvider<string>>(scope => scope.GetRequiredService<Request>());

    private static IMongoTemplate TemplateFor(OutboxApp app, string tenant)
    {
        var scope = app.Services.CreateScope().ServiceProvider;
        scope.GetRequiredService<Request>().Tenant = tenant;
        return scope.GetRequiredService<IMongoTemplate>();
    }

    private void PerTenant(MongoRepositoriesBuilder mongo) =>
        mongo.UseIndexMode(IndexMode.None).UseDatabase(scope => Client.GetDatabase(scope.GetRequiredService<Request>().GetCurrentTenant()));

    public class Crate
    {
        public string Id { get; set; }
        [TenantId] public string Tenant { get; set; }
        [DomainEvents] public List<object> Events { get; } = [];
    }

    private sealed class Request : ITenantProvider<string>
    {
        public string Tenant { get; set; }

        public string GetCurrentTenant() => Tenant ?? throw new NotSupportedException("There is no request.");
    }
}
