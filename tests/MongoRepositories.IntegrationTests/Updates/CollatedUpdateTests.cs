using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Updates;

public class CollatedUpdateTests(Way way) : BothWaysTest(way)
{
    private const string IgnoringCase = "{ locale: 'en', strength: 2 }", Raise = "{ $inc: { Views: 1 } }";

    public record Post(int Id, string Tenant, string Title, int Views, List<string> Tags);

    public interface IPosts : IMongoRepository<Post, int>
    {
        [Update(Raise), QueryOptions(Collation = IgnoringCase)]
        long FindAndViewByTitle(string title, Collation collation);

        [Update(Raise), QueryOptions(Collation = IgnoringCase)]
        Task<long> FindAndViewByTitleAsync(string title, Collation collation);

        [Query("{ Title: ?0 }"), Update("{ $pull: { Tags: ?1 } }"), QueryOptions(Collation = IgnoringCase)]
        long Untag(string title, string tag);

        [Query("{ Title: ?0 }"), Update("{ $pull: { Tags: ?1 } }"), QueryOptions(Collation = IgnoringCase)]
        Task<long> UntagAsync(string title, string tag);
    }

    [SetUp]
    public void Arrange() => Store(
        "post",
        "{ _id: 1, tenant: 'acme', title: 'cafe', views: 0, tags: ['New', 'old'] }",
        "{ _id: 2, tenant: 'ACME', title: 'Cafe', views: 0, tags: ['new'] }",
        "{ _id: 3, tenant: 'acme', title: 'café', views: 0, tags: ['new'] }");

    [Test]
    public async Task An_update_matches_by_the_collation_of_its_method()
    {
        Assert.That(await Create<IPosts>().FindAndViewByTitleAsync("CAFE", null), Is.EqualTo(2));
        Assert.That(Views(), Is.EqualTo([1, 1, 0]));
    }

    [Test]
    public async Task A_collation_argument_wins_over_the_methods()
    {
        var ignoringAccents = new Collation("en", strength: CollationStrength.Primary);

        Assert.That(await Create<IPosts>().FindAndViewByTitleAsync("CAFE", ignoringAccents), Is.EqualTo(3));
        Assert.That(Views(), Is.EqualTo([1, 1, 1]));
    }

    [Test]
    public async Task The_collation_also_decides_which_items_are_pulled()
    {
        Assert.That(await Create<IPosts>().UntagAsync("CAFE", "NEW"), Is.EqualTo(2));
        Assert.That(Stored("post").Select(post => string.Join(' ', post["tags"].AsBsonArray)), Is.EqualTo(["old", "", "new"]));
    }

    [Test]
    public async Task The_collation_does_not_loosen_a_query_filter()
    {
        var posts = Create<IPosts>(mongo => mongo.AddQueryFilter<Post>(_ => post => post.Tenant == "acme"));

        Assert.That(await posts.FindAndViewByTitleAsync("CAFE", null), Is.EqualTo(1));
        Assert.That(Views(), Is.EqualTo([1, 0, 0]));
    }

    private IEnumerable<int> Views() => Stored("post").Select(post => post["views"].AsInt32);
}
