using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Docs;

/// <summary>The examples on chosen collections, estimates, documents without a class, and string comparisons.</summary>
public class VisitExamples : DatabaseTest
{
    public record Visit(int Id, string Path);

    public record CurrentSite(string Name);

    public interface IVisits : IMongoRepository<Visit, int>
    {
        Task<long> EstimatedCountAsync(CancellationToken token = default);
    }

    [Test]
    public async Task A_collection_for_each_site()
    {
        var (services, connectionString) = (new ServiceCollection().AddScoped(_ => new CurrentSite("shop")), ConnectionString);

        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .UseCollectionName<Visit>(provider => $"visits_{provider.GetRequiredService<CurrentSite>().Name}"));

        await using var container = services.BuildServiceProvider(validateScopes: true);
        await using var scope = container.CreateAsyncScope();
        var template = scope.ServiceProvider.GetRequiredService<IMongoTemplate>();
        await template.InsertAsync(new Visit(1, "/"));

        var size = await template.EstimatedCountAsync<Visit>();

        Assert.That((size, Stored("visits_shop").Count), Is.EqualTo((1, 1)));
    }

    [Test]
    public async Task Documents_and_strings()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (template, visits) = (factory.Template, factory.Create<IVisits>());
        visits.InsertAll([new(1, "/Blog/1"), new(2, "/")]);

        var imports = template.InCollection("imports");
        await imports.InsertAsync(new BsonDocument { ["Source"] = "csv", ["Rows"] = 120 });
        var large = await imports.FindAsync<BsonDocument>("{ Rows: { $gt: 100 } }", Sort.By("Source"));

        var blog = await visits.FindAllAsync(visit => visit.Path.StartsWith("/blog", StringComparison.OrdinalIgnoreCase));

        Assert.That((large.Count, blog.Single().Id, await visits.EstimatedCountAsync()), Is.EqualTo((1, 1, 2)));
    }
}
