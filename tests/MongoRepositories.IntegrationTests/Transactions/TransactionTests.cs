using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Linq;
using TestServers;

namespace MongoRepositories.IntegrationTests.Transactions;

public class TransactionTests(Way way) : BothWaysTest(way)
{
    private List<string> _published;
    private IBoats _boats;
    private IMongoTemplate _template;
    private IMongoTransactions _transactions;

    public interface IBoats : IMongoRepository<Boat, string>
    {
        [Transactional]
        async Task LaunchAsync(Boat first, Boat second)
        {
            await InsertAsync(first);
            await InsertAsync(second);
        }
    }

    [SetUp]
    public void Arrange()
    {
        Database.CreateCollection("dock");
        Store("boat", "{ _id: 'old', trips: 0, version: 1 }");
        var services = Container(
            mongo => mongo.AddRepository<IBoats>(),
            services => services.AddSingleton<IDomainEventHandler<string>>(new Recorder(_published = [])));
        (_boats, _template) = (services.GetRequiredService<IBoats>(), services.GetRequiredService<IMongoTemplate>());
        _transactions = services.GetRequiredService<IMongoTransactions>();
    }

    [Test]
    public void Every_route_joins_and_an_abort_leaves_nothing()
    {
        var boat = new Boat { Dock = new(1, "north"), Events = { "built" } };
        Assert.ThrowsAsync<KeyNotFoundException>(() => RunAsync(async () =>
        {
            await _template.SaveAsync(boat.Dock);
            await Task.Yield();
            await RunAsync(() => _boats.SaveAsync(boat));
            Assert.That((await _boats.FindByIdAsync(boat.Id)).Dock.Name, Is.EqualTo("north"));
            Assert.That(await _boats.AsQueryable().CountAsync(), Is.EqualTo(2));
            Assert.That(_template.Execute<Boat, long>((boats, session) => boats.CountDocuments(session, "{}")), Is.EqualTo(2));
            await foreach (var one in _template.StreamAsync<Boat>(_ => true))
            {
                Assert.That(await _boats.ExistsByIdAsync(one.Id), Is.True);
            }

            throw new KeyNotFoundException();
        }));

        Assert.That((Stored("boat").Count, Stored("dock").Count, _published.Count), Is.EqualTo((1, 0, 0)));
        Assert.That((boat.Id, boat.Version), Is.EqualTo(((string)null, 0)));
    }

    [Test]
    public async Task A_write_conflict_is_retried_with_fresh_objects_and_events_come_once_after_the_commit()
    {
        var boat = new Boat { Events = { "built" } };
        List<(string, int, int)> seen = [];
        await RunAsync(async () =>
        {
            seen.Add((boat.Id, boat.Version, _published.Count));
            await _boats.SaveAsync(boat);
            if (seen.Count == 1)
            {
                Database.GetCollection<BsonDocument>("boat").UpdateOne("{ _id: 'old' }", "{ $inc: { trips: 1 } }");
            }

            await _boats.UpdateByIdAsync("old", Builders<Boat>.Update.Inc(one => one.Trips, 1));
            Assert.That(_published, Is.Empty);
        });

        Assert.That(seen, Is.EqualTo(new (string, int, int)[] { (null, 0, 0), (null, 0, 0) }));
        Assert.That((_boats.Count(), _boats.FindById("old").Trips, boat.Version), Is.EqualTo((2L, 2, 1)));
        Assert.That(_published, Is.EqualTo(new[] { "built" }));
    }

    [Test]
    public async Task A_conflict_is_retried_by_its_own_clients_transaction_and_not_by_an_inner_one()
    {
        using var other = new MongoClient(ConnectionString);
        var (inner, attempts) = (new MongoRepositoryFactory(other.GetDatabase(NewDatabaseName())).Transactions, 0);
        await RunAsync(() => inner.RunAsync(async token =>
        {
            await _boats.CountAsync(token);
            if (++attempts == 1)
            {
                await Database.GetCollection<BsonDocument>("boat").UpdateOneAsync("{}", "{ $inc: { trips: 1 } }", null, token);
            }

            await _boats.UpdateByIdAsync("old", Builders<Boat>.Update.Inc(one => one.Trips, 1), token);
        }));

        Assert.That((attempts, _boats.FindById("old").Trips), Is.EqualTo((2, 2)));
    }

    [Test]
    public async Task A_transactional_method_writes_all_or_nothing()
    {
        Assert.ThrowsAsync<DuplicateKeyException>(() => _boats.LaunchAsync(new(), new() { Id = "old" }));
        await _boats.LaunchAsync(new(), new());

        Assert.That(Stored("boat"), Has.Count.EqualTo(3));
    }

    [Test]
    public void A_swallowed_failure_of_the_server_or_of_a_nested_call_is_not_committed()
    {
        var server =
            Assert.ThrowsAsync<DataAccessException>(() => RunAsync(() => SwallowAsync(() => _boats.InsertAsync(new() { Id = "old" }))));
        var nested =
            Assert.ThrowsAsync<InvalidOperationException>(() => RunAsync(() => SwallowAsync(() => _boats.LaunchAsync(new(), null))));

        Assert.That(server.Message, Does.Contain("cannot go on"));
        Assert.That(nested.InnerException, Is.TypeOf<ArgumentNullException>());
        Assert.That(Stored("boat"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task Two_operations_at_once_and_work_that_outlives_it_are_explained()
    {
        var (gate, late, own) = (new TaskCompletionSource<bool>(), Task.CompletedTask, Task.CompletedTask);
        await _transactions.RunAsync(async token =>
        {
            var release = new TaskCompletionSource<bool>();
            var first = _template.ExecuteAsync((_, _) => release.Task, token);
            Assert.That(Assert.Throws<InvalidOperationException>(() => _boats.Count()).Message, Does.Contain("Task.WhenAll"));
            release.SetResult(true);
            await first;
            (late, own) = (LaterAsync(() => _boats.CountAsync(token)), LaterAsync(() => _boats.LaunchAsync(new(), new())));
        });
        gate.SetResult(true);
        await own;

        Assert.That(Assert.ThrowsAsync<InvalidOperationException>(() => late).Message, Does.Contain("has ended"));
        Assert.That(Stored("boat"), Has.Count.EqualTo(3));

        async Task LaterAsync(Func<Task> work)
        {
            await gate.Task;
            await work();
        }
    }

    [Test]
    public void An_unconfirmed_commit_keeps_generated_ids()
    {
        // The driver repeats an unconfirmed commit for two minutes, unless it ran out of time.
        using var failing = new FailPoint(ConnectionString, ["commitTransaction"], "{ writeConcernError: { code: 50, errmsg: 'late' } }");
        Use(failing.Database);
        var boat = new Boat();
        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => RunAsync(() => _template.SaveAsync(boat)));

        Assert.That(error.Message, Does.Contain("may or may not"));
        Assert.That(_boats.ExistsById(boat.Id), Is.True);
    }

    [Test]
    public void A_standalone_server_is_explained([Values] bool isConnected)
    {
        // A driver that has not met the server yet sends the first command, and a standalone refuses that.
        using var standalone = new OwnClient(SharedClusters.Of(Topology.Standalone).NewDatabase());
        Use(standalone.Database);
        if (isConnected)
        {
            _template.Count<Boat>(_ => true);
        }

        Assert.That(Assert.ThrowsAsync<DataAccessException>(() => RunAsync(() => _template.SaveAsync(new Boat()))).Message,
            Does.Contain("--replSet"));
        Assert.That(_template.Count<Boat>(_ => true), Is.Zero);
        Assert.That(Stored("boat"), Has.Count.EqualTo(1));
    }

    private static async Task SwallowAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is DataAccessException or ArgumentException)
        {
        }
    }

    private void Use(IMongoDatabase database)
    {
        var factory = new MongoRepositoryFactory(database);
        (_template, _transactions) = (factory.Template, factory.Transactions);
    }

    private Task RunAsync(Func<Task> work) => InTransactionAsync(_transactions, work);

    public record Dock(int Id, string Name);

    public class Boat
    {
        public string Id { get; set; }
        public int Trips { get; set; }
        [DBRef] public Dock Dock { get; set; }
        [Version] public int Version { get; set; }
        [DomainEvents] public List<string> Events { get; } = [];
    }

    private sealed class Recorder(List<string> published) : IDomainEventHandler<string>
    {
        public ValueTask HandleAsync(string domainEvent, CancellationToken cancellationToken)
        {
            published.Add(domainEvent);
            return default;
        }
    }
}
