using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Docs;

public class TypedIdsExamples : DatabaseTest
{
    public readonly record struct ArticleId(Guid Value);
    public sealed record Slug(string Value);
    public sealed record Article(ArticleId Id, Slug Slug);

    public interface IArticleRepository : IMongoRepository<Article, ArticleId>
    {
        Article? FindBySlug(Slug slug);
        List<Article> FindBySlugStartingWith(string start);
        bool ExistsBySlugValue(string slug);
    }

    public sealed record Address(string City);

    [Test]
    public void The_examples_run()
    {
        var services = new ServiceCollection();
        var connectionString = ConnectionString;
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .UnwrapSingleValueTypes()
            .AddRepository<IArticleRepository>());
        using var provider = services.BuildServiceProvider();
        var articles = provider.GetRequiredService<IArticleRepository>();

        var saved = articles.Save(new Article(default, new Slug("hello")));
        var found = articles.FindAll(article => article.Slug.Value.StartsWith("he"));

        AssertStored("article", $"{{ _id: UUID('{saved.Id.Value}'), slug: 'hello' }}");
        Assert.That(found, Is.EqualTo([saved]));
    }

    [Test]
    public async Task A_type_can_stay_a_document()
    {
        var factory = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.UnwrapSingleValueTypes().KeepAsDocument<Address>();
        });

        await factory.Template.SaveAsync(new Shop(1, new("Oslo")));

        AssertStored("shop", "{ _id: 1, address: { city: 'Oslo' } }");
    }

    public sealed record Shop(int Id, Address Address);
}
