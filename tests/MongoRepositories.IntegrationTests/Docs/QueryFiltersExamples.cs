namespace MongoRepositories.IntegrationTests.Docs;

public class QueryFiltersExamples : DatabaseTest
{
    public sealed record Story(int Id, bool IsPublished);

    public interface IStories : IMongoRepository<Story, int>
    {
        [IgnoreQueryFilters("Published")]
        List<Story> FindByIsPublishedFalse();
    }

    [Test]
    public async Task A_named_filter()
    {
        var factory = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.AddQueryFilter<Story>("Published", _ => story => story.IsPublished);
        });
        var (stories, template) = (factory.Create<IStories>(), factory.Template);
        stories.InsertAll([new(1, true), new(2, false)]);

        var all = await template.IgnoringFilters("Published").CountAsync<Story>(_ => true);

        Assert.That((all, stories.Count(), stories.FindByIsPublishedFalse().Single().Id), Is.EqualTo((2, 1, 2)));
    }
}
