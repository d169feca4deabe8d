namespace MongoRepositories.IntegrationTests.Mapping;

public class FormerNameShapeTests : MappingTest
{
    public interface ITopics : IMongoRepository<Topic, int>
    {
        List<Topic> FindByAuthorId(int id);

        [Aggregation("{ $group: { _id: '$Forum', Total: { $sum: '$Views' } } }", "{ $sort: { _id: 1 } }")]
        List<Tally> Totals();
    }

    private ITopics Topics => Create<ITopics>();

    [Test]
    public async Task A_query_filter_on_a_renamed_member_restricts_reads_and_seeds_writes()
    {
        Put("topic", "{ _id: 1, board: 'a' }", "{ _id: 2, board: 'b' }", "{ _id: 3, forum: 'b', board: 'a' }");
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Topic>(_ => topic => topic.Forum == "a"));
        var topics = factory.Create<ITopics>();

        topics.Save(topics.FindById(1));
        topics.Save(new Topic { Id = 4, Forum = "a" });
        await factory.Template.UpsertAsync<Topic>("{ _id: 5 }", "{ $inc: { views: 1 } }");

        Assert.That(topics.FindAll().Select(topic => topic.Id), Is.EqualTo([1, 4, 5]));
    }

    [Test]
    public void A_class_that_holds_its_own_kind_is_queried_at_any_depth()
    {
        Put("topic", "{ _id: 1, answers: [{ replies: [{ hits: 3 }, { views: 4 }] }] }");
        Put("topic", "{ _id: 2, replies: [{ answers: [{ hits: 3 }] }] }", "{ _id: 3, hits: 3, answers: [] }");

        Assert.That(Ids(Topics.FindAll(one => one.Replies.Any(two => two.Replies.Any(three => three.Views == 3)))), Is.EqualTo([1, 2]));
        Assert.That(Ids(Topics.FindAll(one => one.Replies.Sum(two => two.Replies.Sum(three => three.Views)) == 7)), Is.EqualTo([1]));
    }

    [Test]
    public void A_renamed_reference_is_loaded_and_queried()
    {
        Put("writer", "{ _id: 7 }");
        Put("topic", "{ _id: 1, by: { $ref: 'writer', $id: 7 } }", "{ _id: 2 }");

        Assert.That(Topics.FindByAuthorId(7).Single().Author, Is.EqualTo(new Writer(7)));
    }

    [Test]
    public void Examples_aggregations_and_the_members_of_subtypes_see_former_elements()
    {
        Put("topic", "{ _id: 1, board: 'a', hits: 2 }", "{ _id: 2, forum: 'a', views: 3 }");
        Put("topic", "{ _id: 3, board: 'b', ask: 'q', _class: 'Poll' }");

        Assert.That(Ids(Topics.FindAll(Example.Of(new Topic { Forum = "a" }))), Is.EqualTo([1, 2]));
        Assert.That(Topics.Totals(), Is.EqualTo([new Tally("a", 5), new Tally("b", 0)]));
        Assert.That(Ids(Topics.FindAll(topic => ((Poll)topic).Question == "q")), Is.EqualTo([3]));
        Assert.That(Topics.AsQueryable().OfType<Poll>().Select(poll => poll.Question).ToList(), Is.EqualTo(["q"]));
    }

    private static IEnumerable<int> Ids(IEnumerable<Topic> topics) => topics.Select(topic => topic.Id);

    public record Topic
    {
        public int Id { get; init; }

        [FormerName("board")]
        public string? Forum { get; init; }

        [FormerName("hits")]
        public int? Views { get; init; }

        [FormerName("answers")]
        public List<Topic>? Replies { get; init; }

        [FormerName("by"), DBRef]
        public Writer? Author { get; init; }
    }

    public sealed record Poll([FormerName("ask")] string Question) : Topic;

    public sealed record Writer(int Id);

    public sealed record Tally(string Id, int Total);
}
