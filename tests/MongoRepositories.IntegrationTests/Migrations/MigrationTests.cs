using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;

namespace MongoRepositories.IntegrationTests.Migrations;

public sealed class MigrationTests(Way way) : BothWaysTest(way)
{
    public sealed record MigratedNote(int Id, [TenantId] string Tenant, [SoftDelete] bool IsDeleted = false);

    private BsonDocument History => Stored(Instance.History).Single();

    private IEnumerable<string> Applied => History.GetValue("applied", new BsonArray()).AsBsonArray.Select(one => one["name"].AsString);

    [Test]
    public async Task Each_runs_once_in_ordinal_order_and_a_later_start_costs_one_read()
    {
        var instance = new Instance(Database, "a", "B", "$x.y");
        await MigrateAsync(instance);
        Commands.Clear();

        await MigrateAsync(instance);

        Assert.That(Commands.Names, Is.EqualTo(["find"]));
        Assert.That(instance.Ran, Is.EqualTo(["$x.y", "B", "a"]));
        Assert.That(Applied, Is.EqualTo(instance.Ran));
        Assert.That(instance.Logged("MigrationStarted")[1], Does.Contain("'B'").And.Contain("(2 of 3)"));
        Assert.That(instance.Logged("MigrationApplied"), Has.Count.EqualTo(3));
    }

    [Test]
    public async Task Without_migrations_nothing_is_sent()
    {
        await MigrateAsync(new(Database));

        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public async Task The_stored_form_is_the_documented_one()
    {
        Store(Instance.History, """
            { _id: 'migrations', applied: [{ name: '1', appliedAt: ISODate('2026-03-01T09:00:00Z'), milliseconds: NumberLong(412) }],
              lock: { owner: 'web-1/7/abc', expiresAt: ISODate('2026-03-01T09:00:30Z') } }
            """);
        BsonDocument held = null;
        var instance = new Instance(Database, "1", "2") { Work = _ => Task.FromResult(held = History["lock"].AsBsonDocument) };

        await MigrateAsync(instance);

        Assert.That(instance.Ran, Is.EqualTo(["2"]));
        Assert.That(ShapeOf(held), Is.EqualTo("owner String, expiresAt DateTime"));
        Assert.That(ShapeOf(History), Is.EqualTo("_id String, applied Array"));
        Assert.That(ShapeOf(History["applied"][1]), Is.EqualTo("name String, appliedAt DateTime, milliseconds Int64"));

        static string ShapeOf(BsonValue value) => string.Join(", ", value.AsBsonDocument.Select(one => $"{one.Name} {one.Value.BsonType}"));
    }

    [TestCase("'1'")]
    [TestCase("['1']")]
    [TestCase("[{ name: 1 }]")]
    public void A_damaged_history_runs_nothing(string applied)
    {
        Store(Instance.History, $"{{ _id: 'migrations', applied: {applied} }}");
        var instance = new Instance(Database, "1");

        Assert.That(Assert.ThrowsAsync<DataAccessException>(() => MigrateAsync(instance)).Message, Does.Contain("is damaged"));
        Assert.That(instance.Ran, Is.Empty);
    }

    [TestCase("1", "are both named '1'")]
    [TestCase("", "has an empty name")]
    [TestCase(" ", "has an empty name")]
    [TestCase(null, "has an empty name")]
    public void A_duplicate_or_empty_name_is_refused_before_any_command(string name, string problem)
    {
        var error = Assert.ThrowsAsync<RepositoryDefinitionException>(() => MigrateAsync(new(Database, "1", name)));

        Assert.That(error.Message, Does.Contain(problem).And.Contain("Scripted<"));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public async Task A_late_migration_runs_with_a_warning_and_unknown_ones_stop_nothing()
    {
        await MigrateAsync(new(Database, "2", "3"));
        var instance = new Instance(Database, "1", "2");

        await MigrateAsync(instance);

        Assert.That(Applied, Is.EqualTo(["2", "3", "1"]));
        Assert.That(instance.Logged("MigrationOutOfOrder").Single(), Does.Contain("'1' sorts before '2'"));
        Assert.That(instance.Logged("UnknownMigrations").Single(), Does.EndWith(": '3'."));
    }

    [TestCase(typeof(FormatException))]
    [TestCase(typeof(TaskCanceledException))]
    public async Task A_failure_is_named_and_unrecorded_and_frees_the_lock(Type thrown)
    {
        var cause = (Exception)Activator.CreateInstance(thrown);
        var failing = new Instance(Database, "1", "2", "3") { Work = call => call.Name == "2" ? throw cause : Task.CompletedTask };

        var error = Assert.ThrowsAsync<MigrationException>(() => MigrateAsync(failing));

        Assert.That((error.MigrationName, error.InnerException), Is.EqualTo(("2", cause)));
        Assert.That(error.Message, Does.StartWith("Migration '2' on database").And.Contain(thrown.Name));
        Assert.That(failing.Ran, Is.EqualTo(["1", "2"]));
        Assert.That(History.Contains("lock"), Is.False);
        var mended = new Instance(Database, "1", "2", "3");
        await MigrateAsync(mended);
        Assert.That(mended.Ran, Is.EqualTo(["2", "3"]));
    }

    [Test]
    public async Task The_template_has_no_query_filter()
    {
        Store("migratedNote", "{ _id: 1, tenant: 'a' }", "{ _id: 2, tenant: 'b', isDeleted: true }");
        var count = 0L;

        await MigrateAsync(new(Database, "1")
        {
            Configure = mongo => mongo.UseSafeDefaults().AddQueryFilter<MigratedNote>(_ => note => note.Id > 5),
            Work = async call => count = await call.Template.InCollection("migratedNote").CountAsync<MigratedNote>(_ => true),
        });

        Assert.That(count, Is.EqualTo(2));
    }

    [Test]
    public async Task Every_command_goes_to_a_majority_whatever_the_database_says()
    {
        var careless = Database.WithWriteConcern(WriteConcern.Unacknowledged).WithReadPreference(ReadPreference.Secondary);

        await MigrateAsync(new(careless, "1") { Work = call => call.Template.InCollection("raw").InsertAsync(new BsonDocument()) });

        Assert.That(Commands.Only("find")["readConcern"]["level"].AsString, Is.EqualTo("majority"));
        Assert.That(Commands.Names.Take(5), Is.EqualTo(["find", "findAndModify", "insert", "update", "update"]));
        Assert.That(Commands.All.Skip(1).Select(command => command["writeConcern"]["w"].AsString), Is.All.EqualTo("majority"));
    }

    [Test]
    public void Migrations_join_no_transaction_of_the_caller_and_can_have_their_own()
    {
        var instance = new Instance(Database, "1", "2")
        {
            Work = call => call.Transactions.RunAsync(async token =>
            {
                await call.Template.InCollection("raw").InsertAsync(new BsonDocument("_id", call.Name), token);
                _ = call.Name == "1" ? 0 : throw new FormatException();
            }),
        };

        Assert.ThrowsAsync<MigrationException>(() => InTransactionAsync(Factory().Transactions, () => MigrateAsync(instance)));

        AssertStored("raw", "{ _id: '1' }");
        Assert.That(Applied, Is.EqualTo(["1"]));
    }

    [Test]
    public void A_migration_cannot_wait_for_itself()
    {
        var instance = new Instance(Database, "1") { Work = call => call.Template.MigrateAsync() };

        var error = Assert.ThrowsAsync<MigrationException>(() => MigrateAsync(instance));

        Assert.That(error.InnerException.Message, Does.Contain("called MigrateAsync"));
    }

    [Test]
    public async Task Instances_that_start_together_run_each_migration_once()
    {
        var instances = Enumerable.Range(0, 6).Select(_ => new Instance(Database, "1", "2") { Work = _ => Task.Delay(20) }).ToList();

        await Task.WhenAll(instances.Select(instance => Task.Run(async () =>
        {
            await MigrateAsync(instance);
            Assert.That(Applied, Is.EqualTo(["1", "2"]));
        })));

        Assert.That(instances.SelectMany(instance => instance.Ran), Is.EqualTo(["1", "2"]));
    }

    [Test]
    public async Task It_works_on_a_standalone_server()
    {
        using var client = new OwnClient(SharedClusters.Of(Topology.Standalone).ConnectionString);
        var instance = new Instance(client.Database.Client.GetDatabase(NewDatabaseName()), "1", "2");

        await Task.WhenAll(Task.Run(() => MigrateAsync(instance)), Task.Run(() => MigrateAsync(instance)));
        await MigrateAsync(instance);

        Assert.That(instance.Ran, Is.EqualTo(["1", "2"]));
    }

    private Task MigrateAsync(Instance instance) => Twin(instance.Template).MigrateAsync();
}
