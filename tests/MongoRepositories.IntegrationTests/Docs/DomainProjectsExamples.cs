using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Docs;

public class DomainProjectsExamples : DatabaseTest
{
    [Test]
    public async Task A_plain_interface_is_a_repository()
    {
        var (services, connectionString) = (new ServiceCollection(), ConnectionString);
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .AddRepository<IArticles, Article, Guid>());
        await using var provider = services.BuildServiceProvider();
        var (articles, article) = (provider.GetRequiredService<IArticles>(), new Article { Author = "ann" });

        await articles.SaveAsync(article);

        Assert.That((await articles.FindByIdAsync(article.Id)).Author, Is.EqualTo("ann"));
        Assert.That(await articles.FindByAuthorAsync("ann"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task The_domains_interface_gets_the_infrastructures_query()
    {
        var (services, connectionString) = (new ServiceCollection(), ConnectionString);
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .AddRepository<IMongoArticles, Article, Guid>());
        services.AddTransient<IArticles>(provider => provider.GetRequiredService<IMongoArticles>());
        await using var container = services.BuildServiceProvider();
        var articles = container.GetRequiredService<IArticles>();
        await articles.SaveAsync(new Article { Author = "ann", IsDraft = true });
        await articles.SaveAsync(new Article { Author = "ann" });

        Assert.That(await articles.DeleteByAuthorAsync("ann"), Is.EqualTo(1));
        Assert.That((await articles.FindByAuthorAsync("ann")).Single().IsDraft, Is.False);
    }

    [Test]
    public async Task A_body_gives_a_member_another_name()
    {
        var drafts = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IMongoDrafts, Article, Guid>())
            .Create<IMongoDrafts>();

        await drafts.AddAsync(new Article());

        Assert.That(Stored("article"), Has.Count.EqualTo(1));
    }

    public class Article
    {
        public Guid Id { get; set; }
        public string Author { get; set; } = "";
        public bool IsDraft { get; set; }
    }

#nullable enable
    public interface IArticles
    {
        Task SaveAsync(Article article, CancellationToken token = default);
        Task<Article?> FindByIdAsync(Guid id, CancellationToken token = default);
        Task<List<Article>> FindByAuthorAsync(string author);
        Task<int> DeleteByAuthorAsync(string author);
    }
#nullable restore

    public interface IMongoArticles : IArticles
    {
        [Query("{ Author: ?author, IsDraft: true }", Delete = true)]
        abstract Task<int> IArticles.DeleteByAuthorAsync(string author);
    }

    public interface IDrafts
    {
        Task AddAsync(Article article);
    }

    public interface IMongoDrafts : IDrafts
    {
        Task InsertAsync(Article article);

        Task IDrafts.AddAsync(Article article) => InsertAsync(article);
    }
}
