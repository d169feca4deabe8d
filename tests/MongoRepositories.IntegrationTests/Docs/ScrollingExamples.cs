namespace MongoRepositories.IntegrationTests.Docs;

public class ScrollingExamples : DatabaseTest
{
    public record Post(int Id, string Topic, int Likes);

    public interface IPostRepository : IMongoRepository<Post, int>
    {
        Task<Window<Post>> FindByTopicOrderByLikesDescAsync(string topic, Limit size, ScrollPosition position);
    }

    [Test]
    public async Task The_examples_run()
    {
        var posts = new MongoRepositoryFactory(Database).Create<IPostRepository>();
        posts.InsertAll(Enumerable.Range(1, 30).Select(id => new Post(id, "maps", -id / 3)));

        var first = await posts.FindByTopicOrderByLikesDescAsync("maps", Limit.Of(20), ScrollPosition.Start);
        string? token = first.Next?.ToToken();

        var position = token is null ? ScrollPosition.Start : ScrollPosition.Parse(token);
        var second = await posts.FindByTopicOrderByLikesDescAsync("maps", Limit.Of(20), position);

        Assert.That(first.Content.Concat(second.Content).Select(post => post.Id), Is.EqualTo(Enumerable.Range(1, 30)));
        Assert.That(second.Next, Is.Null);
    }
}
