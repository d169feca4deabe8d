namespace MongoRepositories.IntegrationTests.Docs;

public class MatchingExamples : DatabaseTest
{
    public enum JobState { New, Running }

    public record Job(int Id, JobState State, bool Archived, int Priority = 2);

    [Test]
    public async Task Documents_of_any_age_are_counted()
    {
        Store("job", "{ _id: 1, state: 1 }", "{ _id: 2, state: 'Running', archived: false, priority: 2 }", "{ _id: 3 }");
        var database = Database;

        var factory = new MongoRepositoryFactory(database, mongo => mongo.MatchAsLoaded());
        var running = await factory.Template.CountAsync<Job>(job => job.State == JobState.Running && !job.Archived && job.Priority == 2);

        Assert.That(running, Is.EqualTo(2));
    }

    [Test]
    public void The_safe_defaults_match_as_loaded_keep_unknown_elements_and_are_strict()
    {
        Store("job", "{ _id: 1, state: 1, owner: 'a' }");
        var template = new MongoRepositoryFactory(Database, mongo => mongo.UseSafeDefaults()).Template;

        template.Save(template.AsQueryable<Job>().Single(job => job.State == JobState.Running));
        template.Save(new Draft<int>(1));

        Assert.That(Stored("job").Single()["owner"].AsString, Is.EqualTo("a"));
        Assert.Throws<RepositoryDefinitionException>(() => template.Save(new Draft<string>("a")));
    }

    public record Draft<T>(T Id);
}
