using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Registration;

public class RegistrationTests : DatabaseTest
{
    private static readonly Plant Oak = new(1, "oak");

    [Test]
    public void A_connection_string_names_the_server_and_the_database()
    {
        using var container = Build(new ServiceCollection().AddMongoRepositories(mongo => mongo
            .UseConnectionString(ConnectionString)
            .AddRepository<IPlants>()));

        container.GetRequiredService<IPlants>().Save(Oak);

        Assert.That(PlantsIn(Database), Is.EqualTo(1));
    }

    [Test]
    public void UseDatabase_wins_over_the_connection_strings_database_in_either_order([Values] bool databaseFirst)
    {
        var other = NewDatabaseName();
        using var container = Build(new ServiceCollection().AddMongoRepositories(mongo => (databaseFirst
            ? mongo.UseDatabase(other).UseConnectionString(ConnectionString)
            : mongo.UseConnectionString(ConnectionString).UseDatabase(other)).AddRepository<IPlants>()));

        container.GetRequiredService<IPlants>().Save(Oak);

        Assert.That((PlantsIn(Database), PlantsIn(Client.GetDatabase(other))), Is.EqualTo((0L, 1L)));
    }

    [Test]
    public void The_clients_settings_can_be_changed()
    {
        var recorder = new CommandRecorder();
        using var container = Build(new ServiceCollection().AddMongoRepositories(mongo => mongo
            .UseConnectionString(ConnectionString, settings => settings.ClusterConfigurator = recorder.Subscribe)
            .AddRepository<IPlants>()));

        container.GetRequiredService<IPlants>().FindById(1);

        Assert.That(recorder.Names, Is.EqualTo(new[] { "find" }));
    }

    [Test]
    public void A_client_from_the_container_is_used_and_is_left_open()
    {
        using (var container = Build(new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.UseDatabase(Database.DatabaseNamespace.DatabaseName).AddRepository<IPlants>())
            .AddSingleton(Client)))
        {
            container.GetRequiredService<IPlants>().Save(Oak);
        }

        Assert.That(Commands.Names, Is.EqualTo(new[] { "update" }));
        Assert.That(PlantsIn(Database), Is.EqualTo(1));
    }

    [Test]
    public void With_no_other_source_the_containers_database_is_used()
    {
        using var container = Build(new ServiceCollection()
            .AddSingleton(Database)
            .AddMongoRepositories(mongo => mongo.AddRepository<IPlants>()));

        container.GetRequiredService<IPlants>().Save(Oak);

        Assert.That(PlantsIn(Database), Is.EqualTo(1));
    }

    [Test]
    public async Task The_client_of_a_connection_string_outlives_scopes_and_is_disposed_with_the_container([Values] bool asynchronously)
    {
        var open = 0;
        var container = Build(new ServiceCollection().AddMongoRepositories(mongo => mongo
            .UseConnectionString(ConnectionString, settings => settings.ClusterConfigurator = cluster => cluster
                .Subscribe<ConnectionPoolOpenedEvent>(_ => Interlocked.Increment(ref open))
                .Subscribe<ConnectionPoolClosedEvent>(_ => Interlocked.Decrement(ref open)))
            .AddRepository<IPlants>()));
        IPlants plants;
        using (var scope = container.CreateScope())
        {
            plants = scope.ServiceProvider.GetRequiredService<IPlants>();
        }
        plants.Save(Oak);
        Assert.That(open, Is.Positive);

        if (asynchronously)
        {
            await container.DisposeAsync();
        }
        else
        {
            container.Dispose();
        }

        Assert.Throws<ObjectDisposedException>(() => plants.Count());
        Assert.That(open, Is.Zero);
    }

    [Test]
    public void Disposing_one_container_leaves_the_clients_of_others_with_the_same_settings_open()
    {
        using var plain = new MongoClient(ConnectionString);
        var services =
            new ServiceCollection().AddMongoRepositories(mongo => mongo.UseConnectionString(ConnectionString).AddRepository<IPlants>());
        using var survivor = Build(services);
        var plants = survivor.GetRequiredService<IPlants>();

        using (var first = Build(services))
        {
            first.GetRequiredService<IPlants>().Save(Oak);
        }

        Assert.That(plants.Count(), Is.EqualTo(1));
        Assert.That(PlantsIn(plain.GetDatabase(Database.DatabaseNamespace.DatabaseName)), Is.EqualTo(1));
    }

    [Test]
    public void Each_tenant_gets_its_own_database()
    {
        using var container = Build(new ServiceCollection().AddScoped<Tenant>().AddMongoRepositories(mongo => mongo
            .UseDatabase(services => Client.GetDatabase(services.GetRequiredService<Tenant>().Database))
            .AddRepository<IPlants>()));
        using IServiceScope north = container.CreateScope(), south = container.CreateScope();
        north.ServiceProvider.GetRequiredService<Tenant>().Database = Database.DatabaseNamespace.DatabaseName;
        south.ServiceProvider.GetRequiredService<Tenant>().Database = NewDatabaseName();

        north.ServiceProvider.GetRequiredService<IPlants>().Save(Oak);

        Assert.That(south.ServiceProvider.GetRequiredService<IPlants>().FindByCommonName("oak"), Is.Null);
        Assert.That(south.ServiceProvider.GetRequiredService<IMongoTemplate>().AsQueryable<Plant>().Count(), Is.Zero);
        Assert.That(north.ServiceProvider.GetRequiredService<IPlants>().FindByCommonName("oak"), Is.EqualTo(Oak));
        Assert.That(PlantsIn(Database), Is.EqualTo(1));
    }

    [Test]
    public void Two_databases_have_their_own_repositories_mappings_and_templates()
    {
        var archive = Client.GetDatabase(NewDatabaseName());
        using var container = Build(new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IPlants>())
            .AddMongoRepositories(mongo => mongo
                .UseDatabase(_ => archive)
                .UseServiceKey("archive")
                .Map<Plant>(plant => plant.Field(one => one.CommonName, "n"))
                .AddRepository<IArchivedPlants>()));

        container.GetRequiredService<IPlants>().Save(Oak);
        container.GetRequiredService<IArchivedPlants>().Save(new Plant(2, "elm"));

        Assert.That(
            archive.GetCollection<BsonDocument>("plant").Find("{}").Single(),
            Is.EqualTo(BsonDocument.Parse("{ _id: 2, n: 'elm' }")));
        Assert.That(container.GetRequiredService<IMongoTemplate>().AsQueryable<Plant>().ToList(), Is.EqualTo(new[] { Oak }));
        Assert.That(
            container.GetRequiredKeyedService<IMongoTemplate>("archive").AsQueryable<Plant>().ToList(),
            Is.EqualTo(new[] { new Plant(2, "elm") }));
    }

    [Test]
    public void A_second_database_without_a_connection_string_shares_the_first_ones_client()
    {
        var (recorder, archive) = (new CommandRecorder(), NewDatabaseName());
        using var container = Build(new ServiceCollection()
            .AddMongoRepositories(mongo => mongo
                .UseConnectionString(ConnectionString, settings => settings.ClusterConfigurator = recorder.Subscribe))
            .AddMongoRepositories(mongo => mongo.UseDatabase(archive).AddRepository<IArchivedPlants>()));

        container.GetRequiredService<IArchivedPlants>().Save(Oak);

        Assert.That(recorder.Only("update")["$db"].AsString, Is.EqualTo(archive));
    }

    [Test]
    public void A_fragment_gets_the_template_and_the_transactions_of_its_own_database()
    {
        using var container = Build(new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.UseConnectionString(ConnectionString).UseDatabase(NewDatabaseName()))
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IBeds>().AddFragment<IPlanting, Planting>()));
        Database.CreateCollection("plant");

        Assert.ThrowsAsync<NotSupportedException>(() => container.GetRequiredService<IBeds>().PlantAndGiveUpAsync());

        Assert.That(Commands.Named("insert"), Has.Count.EqualTo(1));
        Assert.That(PlantsIn(Database), Is.Zero);
    }

    [Test]
    public async Task A_singleton_can_hold_a_repository_and_share_it_between_threads()
    {
        using var container = Build(new ServiceCollection()
            .AddSingleton<Garden>()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IPlants>()));
        var plants = container.GetRequiredService<Garden>().Plants;
        plants.InsertAll(Enumerable.Range(0, 16).Select(id => new Plant(id, $"plant {id}")));

        var found = await Task.WhenAll(Enumerable.Range(0, 16).Select(id => Task.Run(() => plants.FindByCommonName($"plant {id}").Id)));

        Assert.That(found, Is.EqualTo(Enumerable.Range(0, 16)));
    }

    [Test]
    public void The_factory_needs_no_container_and_sends_nothing_until_it_is_used()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.Map<Plant>(plant => plant.ToCollection("flora")));
        var plants = factory.Create<IPlants>();
        Assert.That(Commands.Names, Is.Empty);

        plants.Save(Oak);

        Assert.That(Commands.Only("update")["update"].AsString, Is.EqualTo("flora"));
        Assert.That(factory.Template.AsQueryable<Plant>().ToList(), Is.EqualTo(new[] { Oak }));
    }

    private static ServiceProvider Build(IServiceCollection services) =>
        services.BuildServiceProvider(new ServiceProviderOptions { ValidateScopes = true, ValidateOnBuild = true });

    private static long PlantsIn(IMongoDatabase database) => database.GetCollection<BsonDocument>("plant").CountDocuments("{}");

    public sealed record Garden(IPlants Plants, IMongoTemplate Template, IMongoTransactions Transactions);
}
