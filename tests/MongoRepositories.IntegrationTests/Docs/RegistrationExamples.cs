using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using QuickStart;

namespace MongoRepositories.IntegrationTests.Docs;

public class RegistrationExamples : DatabaseTest
{
    public interface IArchiveRepository : IMongoRepository<Person, string>;

    [Test]
    public async Task The_builder_and_a_second_database()
    {
        var (services, connectionString, archiveName) = (new ServiceCollection(), ConnectionString, NewDatabaseName());

        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString, settings => settings.ApplicationName = "shop")
            .AddRepositoriesFromAssemblyOf<Person>());

        services.AddMongoRepositories(mongo => mongo
            .UseDatabase(archiveName)
            .UseServiceKey("archive")
            .AddRepository<IArchiveRepository>());

        await using var provider = services.BuildServiceProvider();
        await provider.GetRequiredKeyedService<IMongoTemplate>("archive").InsertAsync(new Person());
        Assert.That(provider.GetRequiredService<IArchiveRepository>().Count(), Is.EqualTo(1));
        Assert.That(provider.GetRequiredService<IPersonRepository>().Count(), Is.Zero);
    }

    [Test]
    public void A_database_for_each_tenant()
    {
        var (connectionString, name) = (ConnectionString, NewDatabaseName());
        var services = new ServiceCollection().AddScoped(_ => new CurrentTenant(name));

        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .UseDatabase(provider => provider.GetRequiredService<IMongoClient>()
                .GetDatabase(provider.GetRequiredService<CurrentTenant>().DatabaseName))
            .AddRepositoriesFromAssemblyOf<Person>());

        using var container = services.BuildServiceProvider(validateScopes: true);
        using var scope = container.CreateScope();
        scope.ServiceProvider.GetRequiredService<IPersonRepository>().Save(new());
        Assert.That(Client.GetDatabase(name).ListCollectionNames().ToList(), Is.EqualTo(new[] { "person" }));
    }

    [Test]
    public async Task Without_a_container()
    {
        var database = Database;

        var factory = new MongoRepositoryFactory(database, mongo => mongo.AddRepositoriesFromAssemblyOf<Person>());
        var people = factory.Create<IPersonRepository>();

        people.Save(new() { Age = 30 });
        Assert.That(await factory.Create<IPersonReports>().AverageAgeAsync(), Is.EqualTo(30));
    }

    public record CurrentTenant(string DatabaseName);
}
