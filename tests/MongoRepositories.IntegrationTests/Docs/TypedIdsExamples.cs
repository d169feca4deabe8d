using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;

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

    [Test]
    public void An_entity_can_be_converted_whole()
    {
        var contacts = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.AddConverter<Contact, BsonDocument>(
                contact => new() { { "names", new BsonArray { contact.First } }, { "surname", contact.Last } },
                document => new(null, document["names"][0].AsString, document["surname"].AsString));
        }).Create<IMongoRepository<Contact, string>>();

        var saved = contacts.Save(new(null, "Ann", "Lee"));

        Assert.That(contacts.FindOne(contact => contact.Last == "Lee"), Is.EqualTo(saved));
    }

    public sealed record Contact(string? Id, string First, [Field("surname")] string Last, [Version] long Version = 0);

    public sealed record Shop(int Id, Address Address);
}
