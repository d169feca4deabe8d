using System.Collections.Immutable;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Outbox;

public class StoringTests(Way way) : BothWaysTest(way)
{
    private IEnumerable<string> Texts => Stored(OutboxApp.Events).OrderBy(one => one["entity"]["id"]).ThenBy(one => one["position"])
        .Select(one => one["data"]["text"].AsString);

    [Test]
    public async Task Each_kind_of_write_stores_its_events_clears_them_and_publishes_none()
    {
        await using var app = new OutboxApp(Database);
        var (parcels, one, two) = (Twin(app.Parcels), new Parcel { Id = "a" }, new Parcel { Id = "b" });

        await parcels.InsertAsync(one.Note("insert"));
        await parcels.SaveAsync(one.Note("save", "again"));
        await parcels.ReplaceAsync(one.Note("replace"));
        await parcels.DeleteAsync(one.Note("delete"));
        await parcels.InsertAllAsync([two.Note("insertAll")]);
        await parcels.SaveAllAsync([two.Note("saveAll")]);
        await parcels.DeleteAllAsync([two.Note("deleteAll")]);

        Assert.That(Texts, Is.EqualTo(["insert", "save", "again", "replace", "delete", "insertAll", "saveAll", "deleteAll"]));
        Assert.That(one.Events.Concat(two.Events).Concat(app.Handled).Concat(Stored("parcel")), Is.Empty);
    }

    [Test]
    public async Task A_write_without_events_has_no_transaction()
    {
        await using var app = new OutboxApp(Database);

        await Twin(app.Parcels).SaveAsync(new());

        Assert.That(Commands.Names, Is.EqualTo(["insert"]));
        Assert.That(Commands.Only("insert").Contains("startTransaction"), Is.False);
    }

    [Test]
    public async Task A_failed_batch_writes_nothing_says_so_and_keeps_its_events()
    {
        await using var app = new OutboxApp(Database, configure: mongo => mongo.UseSafeDefaults());
        await app.Get<IMongoTemplate>().EnsureIndexesAsync<Parcel>();
        var (parcels, fine, clashing) = (Twin(app.Parcels), new Parcel().Note("fine"), new Parcel { Code = "x" }.Note("clash"));
        await parcels.SaveAsync(new() { Code = "x" });

        var error = Assert.ThrowsAsync<DuplicateKeyException>(() => parcels.SaveAllAsync([fine, clashing]));

        Assert.That(error.Batch.FailedIndexes, Is.EqualTo([0, 1]));
        Assert.That(error.Batch.DuplicateKeys.Keys, Is.EqualTo([1]));
        Assert.That((fine.Id, fine.Version, fine.Events.Count, Stored("parcel").Count), Is.EqualTo(((string)null, 0, 1, 1)));
        Assert.That(Texts, Is.Empty);
    }

    [Test]
    public async Task A_stale_save_or_delete_stores_no_event()
    {
        await using var app = new OutboxApp(Database);
        var parcels = Twin(app.Parcels);
        var current = await parcels.SaveAllAsync([new() { Id = "a" }, new() { Id = "b" }]);
        var stale = new Parcel { Id = "a", Version = 7 }.Note("stale");

        Assert.ThrowsAsync<OptimisticLockingException>(() => parcels.SaveAsync(stale));
        var saving = Assert.ThrowsAsync<OptimisticLockingException>(() => parcels.SaveAllAsync([current[1].Note("b"), stale]));
        var deleting = Assert.ThrowsAsync<OptimisticLockingException>(() => parcels.DeleteAllAsync([stale, current[1]]));

        Assert.That(saving.Batch.FailedIndexes, Is.EqualTo([0, 1]));
        Assert.That(deleting.Batch.WrittenIndexes, Is.EqualTo([1]));
        Assert.That(Texts, Is.EqualTo(["b"]));
        Assert.That(stale.Events, Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_transaction_that_catches_a_conflict_commits_the_events_of_what_was_written()
    {
        await using var app = new OutboxApp(Database);
        var parcels = Twin(app.Parcels);
        var current = await parcels.SaveAllAsync([new() { Id = "a" }, new() { Id = "b" }]);
        Parcel[] batch = [new Parcel { Id = "a", Version = 7 }.Note("stale"), current[1].Note("b")];

        await InTransactionAsync(app.Get<IMongoTransactions>(), async () =>
        {
            try
            {
                await parcels.SaveAllAsync(batch);
            }
            catch (OptimisticLockingException conflict)
            {
                Assert.That(conflict.Batch.WrittenIndexes, Is.EqualTo([1]));
            }
        });

        Assert.That(Texts, Is.EqualTo(["b"]));
        Assert.That(batch.Select(parcel => parcel.Events.Count), Is.EqualTo([1, 0]));
    }

    [Test]
    public async Task A_transaction_stores_each_event_once_and_an_abort_none()
    {
        await using var app = new OutboxApp(Database);
        var (parcels, transactions, parcel) = (Twin(app.Parcels), app.Get<IMongoTransactions>(), new Parcel().Note("1"));

        Assert.ThrowsAsync<TimeZoneNotFoundException>(() => InTransactionAsync(transactions, async () =>
        {
            await parcels.SaveAsync(parcel);
            throw new TimeZoneNotFoundException();
        }));
        Assert.That(Texts, Is.Empty);
        await InTransactionAsync(transactions, async () =>
        {
            await parcels.SaveAsync(parcel);
            await parcels.SaveAsync(parcel.Note("2"));
            parcel.Note("unsaved");
        });
        Assert.That(Texts, Is.EqualTo(["1", "2"]));
        await parcels.SaveAsync(parcel);

        Assert.That(Texts, Is.EqualTo(["1", "2", "unsaved"]));
        Assert.That(parcel.Events, Is.Empty);
    }

    [Test]
    public async Task Copies_of_a_record_share_their_events()
    {
        await using var app = new OutboxApp(Database);
        var template = app.Get<IMongoTemplate>();
        var first = new Slip(null) { Events = [new Noted("1")] };
        Slip second = null;

        await InTransactionAsync(app.Get<IMongoTransactions>(), async () =>
        {
            var saved = await template.SaveAsync(first);
            second = await template.SaveAsync(saved with { Events = saved.Events.Add(new Noted("2")) });
        });

        Assert.That(Texts, Is.EqualTo(["1", "2"]));
        Assert.That(first.Events.Concat(second.Events), Is.Empty);
    }

    [Test]
    public async Task A_retry_of_our_transaction_repeats_no_event_and_no_listener()
    {
        const string Conflict = "{ errorCode: 112, errorLabels: ['TransientTransactionError'] }";
        var (listener, parcel) = (new Listener(), new Parcel());
        await WithTwoConflictsAsync(parcels => parcels.SaveAsync(parcel.Note("saved")));
        await WithTwoConflictsAsync(parcels => parcels.DeleteAsync(parcel.Note("deleted")));

        Assert.That(Texts, Is.EqualTo(["saved", "deleted"]));
        Assert.That(listener.Calls, Is.EqualTo(["before save", "after save 1", "before delete", "after delete 1"]));

        async Task WithTwoConflictsAsync(Func<IMongoRepository<Parcel, string>, Task> write)
        {
            using var failing = new FailPoint(ConnectionString, ["aggregate"], Conflict, times: 2);
            await using var app = new OutboxApp(failing.Database, add: all => all.AddSingleton<IEntityListener<Parcel>>(listener));
            await write(Twin(app.Parcels));
        }
    }

    [Test]
    public async Task An_event_that_cannot_be_stored_stops_the_write()
    {
        await using var app = new OutboxApp(Database);
        var (parcels, parcel) = (Twin(app.Parcels), new Parcel { Events = { new Unstorable("x", () => { }) } });

        var error = Assert.ThrowsAsync<MappingException>(() => parcels.SaveAllAsync([new Parcel().Note("fine"), parcel]));

        Assert.That(error.Message, Does.Contain("Unstorable.Callback"));
        Assert.That(Commands.Names, Is.Empty);
        Assert.That((parcel.Id, parcel.Events.Count), Is.EqualTo(((string)null, 1)));
    }

    [Test]
    public async Task A_transaction_cannot_commit_a_write_whose_events_were_refused()
    {
        using var failing = new FailPoint(ConnectionString, ["aggregate"], "{ errorCode: 13 }");
        await using var app = new OutboxApp(failing.Database);

        Assert.CatchAsync<DataAccessException>(() => InTransactionAsync(app.Get<IMongoTransactions>(), async () =>
        {
            Task saving = Task.Run(() => Twin(app.Parcels).SaveAsync(new Parcel().Note("lost")));
            await saving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }));

        Assert.That(Stored("parcel"), Is.Empty);
    }

    [Test]
    public async Task A_factory_only_stores_and_must_say_so()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => Factory(mongo => mongo.UseOutbox()));
        var labels = Repository<Label, int>(mongo => mongo.UseOutbox(outbox => outbox.DeliversEvents = false));

        await DeleteAll(labels, new Label(1, [new Noted("1")]), new Label(2, []), new Label(1, [new Noted("2")]));

        Assert.That(error.Message, Does.Contain("DeliversEvents"));
        Assert.That(Texts, Is.EqualTo(["1", "2"]));
    }

    [Test]
    public void Wrong_options_fail_the_registration()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => Container(mongo => mongo.UseOutbox(outbox =>
            (outbox.MaxAttempts, outbox.RetryDelay, outbox.Name) = (0, TimeSpan.FromSeconds(-1), "a$b"))));

        Assert.That(error.Problems, Has.Count.EqualTo(3));
    }

    public record Unstorable(string Text, Action Callback) : IParcelEvent;

    public record Slip(string Id)
    {
        [DomainEvents] public ImmutableList<object> Events { get; set; } = [];

        [AfterDomainEventsPublication]
        public void Clear() => Events = [];
    }

    [Test]
    public async Task An_equal_event_is_stored_after_a_transaction_has_saved_copies_that_share_a_list()
    {
        await using var app = new OutboxApp(
            Database, outbox => outbox.DeliversEvents = false, configure: mongo => mongo.AddRepository<IMongoRepository<Label, int>>());
        await app.StartAsync();
        var labels = Twin(app.Get<IMongoRepository<Label, int>>());
        var label = new Label(1, [new Printed("1")]);
        await app.Get<IMongoTransactions>().RunAsync(async token =>
        {
            await labels.SaveAsync(label, token);
            label.Events.Add(new Printed("2"));
            await labels.SaveAsync(label with { }, token);
        });

        label.Events.Add(new Printed("1"));
        await labels.SaveAsync(label);

        Assert.That(Texts, Is.EqualTo(["1", "2", "1"]));
    }

    [Test]
    public async Task A_first_save_that_is_overtaken_keeps_the_stored_number_in_its_event_too()
    {
        await using var app = new OutboxApp(
            Database,
            add: services => services.AddSingleton<IEntityListener<Ticket>>(new Overtaker(() => Store("ticket", "{ _id: 1, number: 7 }"))),
            configure: mongo => mongo.AddRepository<IMongoRepository<Ticket, int>>());
        var ticket = new Ticket { Id = 1 };
        ticket.Events.Add(new Opened(ticket));

        await Twin(app.Get<IMongoRepository<Ticket, int>>()).SaveAsync(ticket);

        var inEvent = Stored(OutboxApp.Events).Single()["data"]["ticket"];
        Assert.That(new[] { ticket.Number, Stored("ticket").Single()["number"].AsInt32, inEvent["number"].AsInt32 }, Has.All.EqualTo(7));
    }

    public record struct Printed(string Text);

    public record Opened(Ticket Ticket);

    public class Ticket
    {
        public int Id { get; set; }
        [Sequence] public int Number { get; set; }
        [DomainEvents] public List<object> Events { get; } = [];
    }

    private sealed class Overtaker(Action write) : IEntityListener<Ticket>
    {
        public ValueTask BeforeSaveAsync(Ticket entity, BsonDocument document, CancellationToken cancellationToken)
        {
            write();
            return default;
        }
    }

    private sealed class Listener : IEntityListener<Parcel>
    {
        public List<string> Calls { get; } = [];

        public ValueTask BeforeSaveAsync(Parcel entity, BsonDocument document, CancellationToken cancellationToken) => Note("before save");

        public ValueTask AfterSaveAsync(Parcel entity, CancellationToken cancellationToken) => Note($"after save {entity.Version}");

        public ValueTask BeforeDeleteAsync(BsonDocument filter, CancellationToken cancellationToken) => Note("before delete");

        public ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken cancellationToken) =>
            Note($"after delete {count}");

        private ValueTask Note(string call)
        {
            Calls.Add(call);
            return default;
        }
    }
}
