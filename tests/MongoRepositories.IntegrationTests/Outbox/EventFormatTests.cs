using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Outbox;

public class EventFormatTests : DatabaseTest
{
    private const string Id = "UUID('00000000-0000-7000-8000-000000000001')", Entity = "{ collection: 'parcel', id: 'a' }";

    [Test]
    public async Task Events_and_queues_are_stored_in_format_1()
    {
        await using var app = new OutboxApp(Database, outbox => outbox.MaxAttempts = 1);
        app.Handle = (_, _, _) => throw new IOException("no");
        await app.Parcels.SaveAsync(new Parcel { Id = "a" }.Note("x"));
        var stored = Stored(OutboxApp.Events).Single();
        var (id, raised) = (stored["_id"].ToJson(), stored["raisedAt"].AsBsonDateTime.ToJson());

        // There is a trace only while another test listens to spans.
        stored.Remove("trace");
        Assert.That(stored.ToJson(), Is.EqualTo(BsonDocument.Parse($$"""
            { _id: {{id}}, entity: {{Entity}}, position: NumberLong(1), type: 'MongoRepositories.IntegrationTests.Outbox.Noted',
              data: { text: 'x' }, needsHandler: true, raisedAt: {{raised}}, new: true }
            """).ToJson()));
        await app.StartAsync();
        app.WaitForParked();
        AssertStored(OutboxApp.Queues, $$"""
            { _id: {{Entity}}, signals: NumberLong(1), event: {{id}}, type: 'MongoRepositories.IntegrationTests.Outbox.Noted', attempts: 1,
              error: 'System.IO.IOException: no' }
            """);
    }

    [TestCase("MongoRepositories.IntegrationTests.Outbox.Noted")]
    [TestCase("Former.Name")]
    public async Task A_stored_event_is_found_by_its_class_name_or_alias(string type)
    {
        StoreEvent(type, "{ text: 'x' }");
        await using var app = new OutboxApp(Database);

        await app.StartAsync();

        app.WaitFor("x");
    }

    [TestCase("System.Diagnostics.Process", "{}", "'System.Diagnostics.Process' is not")]
    [TestCase("MongoRepositories.IntegrationTests.Outbox.Parcel+Gone", "{}", "[TypeAlias]")]
    [TestCase("MongoRepositories.IntegrationTests.Outbox.EventFormatTests+Stranger", "{}", "Stranger' is not")]
    [TestCase("MongoRepositories.IntegrationTests.Outbox.Noted", "{ text: [] }", "Cannot read")]
    public async Task An_unknown_or_unreadable_event_is_parked(string type, string data, string error)
    {
        StoreEvent(type, data);
        await using var app = WithHandlerForAll();

        await app.StartAsync();

        Assert.That(app.WaitForParked().Error, Does.Contain(error));
        Assert.That(Stored(OutboxApp.Events), Has.Count.EqualTo(1));
    }

    [TestCase("{ $set: { type: 5 } }")]
    [TestCase("{ $unset: { type: 1 } }")]
    [TestCase("{ $set: { type: 'MongoRepositories.IntegrationTests.Outbox.Label' } }")]
    public async Task An_event_whose_name_was_damaged_is_parked(string damage)
    {
        await using var app = new OutboxApp(Database, outbox => outbox.MaxAttempts = 1);
        await app.Parcels.SaveAsync(new Parcel { Id = "a" }.Note("x"));
        await Database.GetCollection<BsonDocument>(OutboxApp.Events).UpdateOneAsync("{}", damage);

        await app.StartAsync();

        Assert.That(app.WaitForParked().EntityId.AsString, Is.EqualTo("a"));
        Assert.That(Stored(OutboxApp.Events), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_class_that_only_a_handler_for_object_gets_must_be_made_known()
    {
        await using var app = WithHandlerForAll();
        await using var mapped = WithHandlerForAll(mongo => mongo.Map<Stranger>(_ => { }));
        var parcel = new Parcel { Events = { new Stranger(1) } };

        var error = Assert.ThrowsAsync<MappingException>(() => app.Parcels.SaveAsync(parcel));
        await mapped.Parcels.SaveAsync(parcel);
        await mapped.StartAsync();

        Assert.That(error.Message, Does.Contain("Map<Stranger>"));
        OutboxApp.WaitUntilEmpty(Database);
        Assert.That(mapped.Get<Sink>(), Is.EqualTo([new Stranger(1)]));
    }

    [Test]
    public async Task An_event_without_a_handler_holds_up_nothing()
    {
        await using var app = new OutboxApp(Database);
        await app.StartAsync();

        await app.Parcels.SaveAsync(new Parcel { Events = { new Stranger(1), null, new Noted("x") } });

        app.WaitFor("x");
    }

    [Test]
    public async Task The_references_of_an_event_are_loaded()
    {
        string code = null;
        await using var app = new OutboxApp(Database) { Handle = (one, _, _) => Task.FromResult(code = ((Joined)one).Other.Code) };
        await app.StartAsync();
        var other = await app.Parcels.SaveAsync(new() { Code = "other" });

        await app.Parcels.SaveAsync(new Parcel { Events = { new Joined(other, "x") } });

        app.WaitFor("x");
        Assert.That(code, Is.EqualTo("other"));
    }

    private OutboxApp WithHandlerForAll(Action<MongoRepositoriesBuilder> configure = null) => new(
        Database,
        outbox => outbox.MaxAttempts = 1,
        services => services.AddSingleton<Sink>().AddSingleton<IDomainEventHandler<object>>(all => all.GetRequiredService<Sink>()),
        configure);

    private void StoreEvent(string type, string data) =>
        Store(OutboxApp.Events, $"{{ _id: {Id}, entity: {Entity}, position: NumberLong(1), type: '{type}', data: {data}, new: true }}");

    public record Stranger(int Number);

    public record Joined([DocumentReference] Parcel Other, string Text) : IParcelEvent;

    [TypeAlias("Former.Name")]
    public record Renamed(string Text) : IParcelEvent;

    private sealed class Sink : List<object>, IDomainEventHandler<object>
    {
        public ValueTask HandleAsync(object domainEvent, CancellationToken cancellationToken)
        {
            Add(domainEvent);
            return default;
        }
    }
}
