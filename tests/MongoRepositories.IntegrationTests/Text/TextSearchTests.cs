namespace MongoRepositories.IntegrationTests.Text;

public class TextSearchTests(Way way) : BothWaysTest(way)
{
    private static readonly TextCriteria Coffee = TextCriteria.MatchingAny("coffee");

    private IPosts _posts;

    public record Post(int Id, [TextIndexed(Weight = 10)] string Title, [TextIndexed] string Body, string Topic)
    {
        [TextScore]
        public double? Score { get; init; }
    }

    public record Hit(int Id, double? Score);

    public interface IScored
    {
        double? Score { get; }
    }

    public interface IPosts : IMongoRepository<Post, int>
    {
        Task<List<Post>> FindByAsync(TextCriteria text);
        List<Post> FindBy(TextCriteria text);
        Task<Page<Hit>> FindByAsync(TextCriteria text, PageRequest page);
        Page<Hit> FindBy(TextCriteria text, PageRequest page);
        List<int> FindIdBy(TextCriteria text, Sort sort = null);
        List<int> FindIdByTopicOrIdOrderByScoreDesc(string topic, int id, TextCriteria text);
        IScored FindFirstBy(TextCriteria text);
        List<string> FindDistinctTopicBy(TextCriteria text);
        Window<Post> FindBy(TextCriteria text, Sort sort, Limit limit, ScrollPosition position);
        long CountByTopic(string topic, TextCriteria text);
        bool ExistsBy(TextCriteria text);
        long DeleteByTopic(string topic, TextCriteria text);
        List<Post> RemoveByTopic(string topic, TextCriteria text);
        Post RemoveBy(TextCriteria text);

        [Query(Fields = "{ Body: 0 }")]
        List<Post> FindByTopic(string topic, TextCriteria text);
    }

    [SetUp]
    public async Task StorePosts()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IPosts>());
        await factory.Template.EnsureIndexesAsync();
        _posts = Twin(factory.Create<IPosts>());
        _posts.InsertAll(
        [
            new(1, "Morning", "cake with some strong black coffee", "food"), new(2, "Coffee", "coffee beans", "trade"),
            new(3, "Tea", "green leaves", "food"), new(4, "Coffee cake", "baking", "food"),
        ]);
    }

    [Test]
    public async Task The_best_match_comes_first_with_its_score()
    {
        var found = await _posts.FindByAsync(Coffee);

        Assert.That(found.Select(post => post.Id), Is.EqualTo([2, 4, 1]));
        Assert.That(found.Select(post => post.Score), Is.Ordered.Descending.And.All.GreaterThan(0));
        Assert.That(_posts.FindFirstBy(Coffee).Score, Is.EqualTo(found[0].Score));
        Assert.That(_posts.FindDistinctTopicBy(Coffee), Is.EqualTo(["trade", "food"]));
    }

    [Test]
    public void A_scored_entity_has_all_the_fields_that_were_asked_for()
    {
        var tea = TextCriteria.MatchingAny("tea");
        var whole = new Post(3, "Tea", "green leaves", "food");

        Assert.That(_posts.FindBy(tea).Single() with { Score = null }, Is.EqualTo(whole));
        Assert.That(_posts.FindByTopic("food", tea).Single() with { Score = null }, Is.EqualTo(whole with { Body = null }));
        Assert.That(_posts.RemoveBy(tea) with { Score = null }, Is.EqualTo(whole));
    }

    [Test]
    public void The_score_is_never_stored()
    {
        _posts.Save(_posts.FindBy(Coffee)[0]);

        Assert.That(Stored("post")[1].Names, Is.EquivalentTo(["_id", "title", "body", "topic"]));
        Assert.That(_posts.FindById(2).Score, Is.Null);
    }

    [Test]
    public void Words_phrases_and_exclusions_combine()
    {
        Assert.That(_posts.FindIdBy(TextCriteria.MatchingAny("tea", "bean")), Is.EquivalentTo([2, 3]));
        Assert.That(_posts.FindIdBy(TextCriteria.MatchingAny().Phrase("black coffee")), Is.EqualTo([1]));
        Assert.That(_posts.FindIdBy(Coffee.NotMatching("cake")), Is.EqualTo([2]));
        Assert.That(_posts.FindIdBy(TextCriteria.MatchingAny(" ")), Is.Empty);
    }

    [Test]
    public void Quotes_and_minus_signs_in_words_are_no_operators()
    {
        Assert.That(_posts.FindIdBy(TextCriteria.MatchingAny("-tea \"beans morning\"")), Is.EquivalentTo([1, 2, 3]));
        Assert.That(Coffee.Phrase("a\" -b \\").NotMatching("--c \"d").ToString(), Is.EqualTo("coffee \"a  -b\" -c -d"));
        Assert.That(() => _posts.FindIdBy(null), Throws.ArgumentNullException);
    }

    [Test]
    public void The_language_is_sent()
    {
        Commands.Clear();
        _posts.FindIdBy(Coffee.WithLanguage("spanish"));

        Assert.That(Commands.Only("find")["filter"]["$text"]["$language"].AsString, Is.EqualTo("spanish"));
    }

    [Test]
    public void The_score_is_a_sort_key_among_others()
    {
        Assert.That(_posts.FindIdBy(Coffee, Sort.By("Id")), Is.EqualTo([1, 2, 4]));
        Assert.That(_posts.FindIdBy(Coffee, Sort.By("Topic").And(Sort.ByDescending("Score"))), Is.EqualTo([4, 1, 2]));
        Assert.That(_posts.FindIdByTopicOrIdOrderByScoreDesc("trade", 1, Coffee), Is.EqualTo([2, 1]));
        Assert.That(() => _posts.FindAll(Sort.ByDescending("Score")), Throws.TypeOf<DataAccessException>());
    }

    [Test]
    public async Task Pages_are_by_score_and_have_a_total()
    {
        var first = await _posts.FindByAsync(Coffee, PageRequest.Of(0, 2));
        var second = await _posts.FindByAsync(Coffee, PageRequest.Of(1, 2));

        Assert.That(first.Content.Concat(second.Content).Select(hit => hit.Id), Is.EqualTo([2, 4, 1]));
        Assert.That(first.Content.Select(hit => hit.Score), Is.All.GreaterThan(0));
        Assert.That(first.TotalElements, Is.EqualTo(3));
    }

    [Test]
    public void A_search_scrolls_by_stored_keys_only()
    {
        var first = _posts.FindBy(Coffee, Sort.By("Title"), Limit.Of(2), null);
        var second = _posts.FindBy(Coffee, Sort.By("Title"), Limit.Of(2), first.Next);

        Assert.That(first.Content.Concat(second.Content).Select(post => post.Id), Is.EqualTo([2, 4, 1]));
        Assert.That(second.Content[0].Score, Is.GreaterThan(0));
        Assert.That(
            () => _posts.FindBy(Coffee, Sort.By("Score"), Limit.Of(2), null), Throws.ArgumentException.With.Message.Contains("relevance"));
    }

    [Test]
    public void Counts_deletes_and_query_filters_take_a_search()
    {
        var filtered = Create<IPosts>(mongo => mongo.AddQueryFilter<Post>(_ => post => post.Topic == "food"));

        Assert.That(filtered.FindBy(Coffee).Select(post => (post.Id, post.Score > 0)), Is.EqualTo([(4, true), (1, true)]));
        Assert.That(_posts.CountByTopic("food", Coffee), Is.EqualTo(2));
        Assert.That((_posts.ExistsBy(Coffee), _posts.ExistsBy(TextCriteria.MatchingAny("milk"))), Is.EqualTo((true, false)));
        Assert.That(_posts.RemoveByTopic("trade", Coffee).Select(post => post.Body), Is.EqualTo(["coffee beans"]));
        Assert.That(_posts.DeleteByTopic("food", Coffee), Is.EqualTo(2));
        Assert.That(_posts.FindAll().Select(post => post.Id), Is.EqualTo([3]));
    }
}
