using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class MigrationsExamples : DatabaseTest
{
    public class RenameSurname : IMongoMigration
    {
        public string Name => "2026-03-01 Rename surname";

        public Task RunAsync(IMongoTemplate template, CancellationToken cancellationToken) =>
            template.InCollection("customer").UpdateMultiAsync(
                Builders<BsonDocument>.Filter.Exists("surname"),
                Builders<BsonDocument>.Update.Rename("surname", "lastname"),
                cancellationToken);
    }

    public class CurrentTenant
    {
        public string? DatabaseName { get; set; }
    }

    [Test]
    public async Task One_database()
    {
        var (services, connectionString) = (new ServiceCollection(), ConnectionString);
        Store("customer", "{ _id: 1, surname: 'Ng' }", "{ _id: 2, lastname: 'Oz' }");

        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .AddMigration<RenameSurname>());
        await using var container = services.BuildServiceProvider();
        await container.GetRequiredService<IMongoTemplate>().MigrateAsync();

        AssertStored("customer", "{ _id: 1, lastname: 'Ng' }", "{ _id: 2, lastname: 'Oz' }");
    }

    [Test]
    public async Task A_database_for_each_tenant()
    {
        string[] tenantDatabases = [NewDatabaseName(), Database.DatabaseNamespace.DatabaseName];
        Store("customer", "{ _id: 1, surname: 'Ng' }");
        await using var container = new ServiceCollection().AddScoped<CurrentTenant>().AddMongoRepositories(mongo => mongo
            .UseDatabase(provider => Client.GetDatabase(provider.GetRequiredService<CurrentTenant>().DatabaseName))
            .AddMigration<RenameSurname>().MigrateAtStart(false)).BuildServiceProvider();

        foreach (var database in tenantDatabases)
        {
            await using var scope = container.CreateAsyncScope();
            scope.ServiceProvider.GetRequiredService<CurrentTenant>().DatabaseName = database;
            var template = scope.ServiceProvider.GetRequiredService<IMongoTemplate>();
            await template.MigrateAsync();
            await template.EnsureIndexesAsync();
        }

        AssertStored("customer", "{ _id: 1, lastname: 'Ng' }");
    }
}
