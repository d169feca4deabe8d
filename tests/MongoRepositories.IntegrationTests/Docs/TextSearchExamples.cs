namespace MongoRepositories.IntegrationTests.Docs;

public class TextSearchExamples : DatabaseTest
{
    public record Article(int Id, [TextIndexed(Weight = 5)] string Title, [TextIndexed] string Body, int Year)
    {
        [TextScore]
        public double? Score { get; init; }
    }

    public interface IArticleRepository : IMongoRepository<Article, int>
    {
        Page<Article> FindByYearGreaterThan(int year, TextCriteria text, PageRequest page);
        long CountBy(TextCriteria text);
    }

    [Test]
    public async Task The_examples_run()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IArticleRepository>());
        await factory.Template.EnsureIndexesAsync();
        var articles = factory.Create<IArticleRepository>();
        articles.InsertAll([new(1, "Cake", "with coffee", 2024), new(2, "Espresso", "at home", 2023), new(3, "Coffee", "instant", 2022)]);

        var text = TextCriteria.MatchingAny("coffee", "espresso").NotMatching("instant");
        var best = articles.FindByYearGreaterThan(2020, text, PageRequest.Of(0, 10));

        Assert.That(best.Content.Select(article => article.Title), Is.EqualTo(["Espresso", "Cake"]));
        Assert.That(articles.CountBy(text), Is.EqualTo(2));
    }
}
