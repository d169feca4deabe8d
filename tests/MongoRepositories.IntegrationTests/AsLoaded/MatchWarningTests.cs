using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.IntegrationTests.AsLoaded;

public class MatchWarningTests : AsLoadedTest
{
    [Test]
    public void A_condition_on_an_initializer_that_is_not_constant_warns_once()
    {
        var logged = Logged(template =>
        {
            template.Count<Visit>(visit => visit.Id == Guid.Empty && visit.Hits == 1 && visit.Accepted == Guid.Empty);
            template.Count<Visit>(visit => visit.Token == Guid.Empty && visit.Day < DateTime.UtcNow);
            template.Count<Visit>(visit => visit.Token != Guid.Empty);
        });

        Assert.That(logged, Has.Count.EqualTo(2).And.All.StartsWith("UnknownDefault").And.One.Contains(".Token").And.One.Contains(".Day"));
    }

    [TestCase("state: 'rUnNiNg'", "State")]
    [TestCase("past: ['New', 'nEW']", "Past")]
    [TestCase("at: '2020-01-01T02:00:00+02:00'", "At")]
    [TestCase("took: '00:01:00'", "Took")]
    [TestCase("rooms: [{ k: 'a', v: {} }]", "Rooms")]
    public void Reading_a_form_that_cannot_be_matched_or_ordered_warns(string element, string member)
    {
        Store("job", $"{{ _id: 1, {element} }}");

        Assert.That(Logged(template => template.FindById<Job>(1)).Single(), Does.StartWith("UnmatchedForm").And.Contains($"Job.{member} "));
    }

    [Test]
    public void Forms_that_are_matched_give_no_warning()
    {
        Store("job", "{ _id: 1, state: 'RUNNING', stage: 'new', past: [1], day: '2020-01-01', took: 5, rooms: { a: {} } }");

        Assert.That(Logged(template => template.FindById<Job>(1)), Is.Empty);
    }

    [Test]
    public void Comparing_an_object_as_a_whole_warns()
    {
        var logged = Logged(template => template.Count<Job>(job => job.Site == new Place(1, 1)));

        Assert.That(logged.Single(), Does.Contain("Job.Site is compared as a whole"));
    }

    private List<string> Logged(Action<IMongoTemplate> use)
    {
        using var services = new ServiceCollection().AddFakeLogging().BuildServiceProvider();
        use(new MongoRepositoryFactory(Database, mongo => mongo.MatchAsLoaded(), services).Template);
        return [.. services.GetFakeLogCollector().GetSnapshot().Where(one => one.Level == LogLevel.Warning).Select(one => one.Message)];
    }

    public class Visit
    {
        public Guid Id { get; set; } = Guid.NewGuid();

        public Guid Token { get; set; } = Guid.NewGuid();

        public DateTime Day { get; set; } = DateTime.UtcNow.Date;

        public int Hits { get; set; } = 1;

        [AcceptWarning(WarningKind.UnknownDefault)]
        public Guid Accepted { get; set; } = Guid.NewGuid();
    }
}
