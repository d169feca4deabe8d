using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Migrations;

public sealed class MigrationHostTests : DatabaseTest
{
    public sealed record Member(int Id, [Indexed(Unique = true)] string Email);

    public interface IMembers : IMongoRepository<Member, int>;

    public sealed class Tenant
    {
        public string Database { get; set; }
    }

    public abstract class Base : IMongoMigration
    {
        public virtual string Name => GetType().Name;

        public Task RunAsync(IMongoTemplate template, CancellationToken cancellationToken) => ChangeAsync(cancellationToken);

        protected abstract Task ChangeAsync(CancellationToken cancellationToken);
    }

    public sealed class Deduplicate(IMembers members, Tenant scoped) : Base
    {
        protected override Task ChangeAsync(CancellationToken cancellationToken)
        {
            Assert.That(scoped, Is.Not.Null);
            return members.DeleteByIdAsync(2, cancellationToken);
        }
    }

    /// <summary>Writes through the template of its constructor.</summary>
    public sealed class Mark(IMongoTemplate injected) : Base
    {
        protected override Task ChangeAsync(CancellationToken cancellationToken) =>
            injected.InCollection("marks").InsertAsync(new BsonDocument("_id", 1), cancellationToken);
    }

    public sealed class Failing<T> : Base
    {
        public override string Name => nameof(Mark);

        protected override Task ChangeAsync(CancellationToken cancellationToken) => throw new FormatException();
    }

    private sealed class Observer(Action starting) : BackgroundService, IHostedLifecycleService
    {
        public Task StartingAsync(CancellationToken cancellationToken)
        {
            starting();
            return Task.CompletedTask;
        }

        public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.CompletedTask;
    }

    [Test]
    public async Task Scanned_migrations_run_before_indexes_and_before_services_that_were_registered_earlier()
    {
        Store("member", "{ _id: 1, email: 'a' }", "{ _id: 2, email: 'a' }");
        var seen = 0;
        using var host = HostWith(services => services
            .AddHostedService(_ => new Observer(() => seen = Stored("member").Count))
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepositoriesFromAssemblyOf<Mark>(IsOwn)));

        await host.StartAsync();

        Assert.That((seen, Commands.Named("createIndexes").Count), Is.EqualTo((1, 1)));
        var applied = Stored(Instance.History)[0]["applied"].AsBsonArray;
        Assert.That(applied.Select(one => one["name"].AsString), Is.EqualTo(["Deduplicate", "Mark"]));
    }

    [Test]
    public void A_failure_stops_the_start_before_indexes_and_other_services()
    {
        var hasStarted = false;
        using var host = HostWith(services => services
            .AddHostedService(_ => new Observer(() => hasStarted = true))
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IMembers>().AddMigration<Failing<int>>()));

        Assert.ThrowsAsync<MigrationException>(() => host.StartAsync());

        Assert.That((hasStarted, Commands.Named("createIndexes").Count), Is.EqualTo((false, 0)));
    }

    [Test]
    public async Task A_template_of_the_root_gives_migrations_a_scope()
    {
        Store("member", "{ _id: 2, email: 'a' }");
        using var host = HostWith(services => services
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IMembers>().AddMigration<Deduplicate>()));

        await host.Services.GetRequiredService<IMongoTemplate>().MigrateAsync();

        AssertStored("member");
    }

    [Test]
    public async Task With_a_database_for_each_tenant_the_start_says_what_to_call_and_that_works()
    {
        IHost TenantsHost(bool atStart) => HostWith(services => services.AddMongoRepositories(mongo => mongo
            .UseDatabase(provider => Client.GetDatabase(provider.GetRequiredService<Tenant>().Database))
            .UseIndexMode(IndexMode.None).AddRepository<IMembers>().AddMigration<Deduplicate>().MigrateAtStart(atStart)));
        using var refused = TenantsHost(atStart: true);
        using var host = TenantsHost(atStart: false);

        var error = Assert.ThrowsAsync<InvalidOperationException>(() => refused.StartAsync());
        Assert.That(error.Message, Does.Contain("MigrateAtStart(false)"));
        await host.StartAsync();
        foreach (var database in new[] { NewDatabaseName(), NewDatabaseName() })
        {
            await using var scope = host.Services.CreateAsyncScope();
            scope.ServiceProvider.GetRequiredService<Tenant>().Database = database;
            var members = scope.ServiceProvider.GetRequiredService<IMembers>();
            await members.SaveAsync(new(2, "a"));
            await scope.ServiceProvider.GetRequiredService<IMongoTemplate>().MigrateAsync();
            Assert.That(await members.CountAsync(), Is.Zero);
        }
    }

    [TestCase(true)]
    [TestCase(false)]
    public void A_migration_that_is_only_scanned_from_an_assembly_of_two_registrations_is_refused(bool scansFirst)
    {
        Action<MongoRepositoriesBuilder> scans = mongo => mongo.AddRepositoriesFromAssemblyOf<Mark>(type => type == typeof(Mark));
        Action<MongoRepositoriesBuilder> adds = mongo => mongo.AddRepository<IMembers>();
        var services = new ServiceCollection().AddMongoRepositories(scansFirst ? scans : adds);

        var error = Assert.Throws<RepositoryDefinitionException>(() => services.AddMongoRepositories(scansFirst ? adds : scans));

        Assert.That(error.Message, Does.Contain("two registrations").And.Contain("Mark>()"));
    }

    [TestCase(true)]
    [TestCase(false)]
    public async Task A_migration_that_one_registration_adds_runs_only_on_its_database(bool scansFirst)
    {
        var other = Client.GetDatabase(NewDatabaseName());
        Action<MongoRepositoriesBuilder> scans =
            mongo => mongo.UseDatabase(_ => other).AddRepositoriesFromAssemblyOf<Mark>(type => type == typeof(Mark));
        Action<MongoRepositoriesBuilder> adds = mongo => mongo.UseDatabase(_ => Database).AddMigration<Mark>();
        using var host = HostWith(
            services => services.AddMongoRepositories(scansFirst ? scans : adds).AddMongoRepositories(scansFirst ? adds : scans));

        await host.StartAsync();

        AssertStored("marks", "{ _id: 1 }");
        Assert.That(other.ListCollectionNames().ToList(), Is.Empty);
    }

    [Test]
    public void Two_registrations_of_one_database_cannot_use_a_name_twice()
    {
        using var host = HostWith(services => services
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddMigration<Mark>())
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddMigration<Failing<int>>()));

        Assert.That(Assert.ThrowsAsync<RepositoryDefinitionException>(() => host.StartAsync()).Message, Does.Contain("both named 'Mark'"));
    }

    [Test]
    public void An_abstract_migration_cannot_be_added() => Assert.That(
        () => new MongoRepositoryFactory(Database, mongo => mongo.AddMigration<Base>()),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("cannot be created"));

    private static bool IsOwn(Type type) => type.DeclaringType == typeof(MigrationHostTests);

    private static IHost HostWith(Action<IServiceCollection> addServices)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.ConfigureContainer(new DefaultServiceProviderFactory(new() { ValidateScopes = true }));
        addServices(builder.Services.AddScoped<Tenant>());
        return builder.Build();
    }
}
