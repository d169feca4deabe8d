using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;

namespace MongoRepositories.IntegrationTests.Telemetry;

public sealed class LoggingTests : DatabaseTest
{
    private const string Secret = "s3cret";

    private ServiceProvider _services;

    private IReadOnlyList<FakeLogRecord> Log => _services.GetFakeLogCollector().GetSnapshot();

    [TearDown]
    public void DisposeServices() => _services.Dispose();

    [Test]
    public void A_command_is_logged_with_its_method_shape_and_duration()
    {
        Patients().FindByNameOrderByIdDesc(Secret);

        var entry = Log.Single();
        Assert.That((entry.Level, entry.Category), Is.EqualTo((LogLevel.Debug, "MongoRepositories")));
        Assert.That(entry.Message, Does.Match(@"^IPatients\.FindByNameOrderByIdDesc: find on patient took [0-9.]+ ms\. "));
        Assert.That(entry.GetStructuredStateValue("Query"), Is.EqualTo("""{ "filter" : { "name" : "?" }, "sort" : { "_id" : -1 } }"""));
    }

    [Test]
    public async Task No_route_logs_a_value()
    {
        var patients = Patients();

        patients.Insert(new(1, Secret, [Secret], new() { [Secret] = 1 }));
        patients.Save(new(1, Secret, [Secret], new() { [Secret] = 1 }));
        await patients.CountByNameInOrNotesContainingAsync([Secret, "$" + Secret], Secret);
        patients.FindByScores(new() { [Secret] = 1 });
        patients.UpdateByNameStartingWith(Secret, Secret);
        patients.Labels("$" + Secret);
        patients.Patch(1, new { Scores = new Dictionary<string, int> { [Secret] = 2 } });
        patients.FindAll(patient => patient.Name.Contains(Secret));
        _ = patients.AsQueryable().Where(patient => patient.Name == Secret).ToList();

        Assert.That(Log.Select(entry => entry.Message), Has.None.Contains(Secret));
        Assert.That(Log, Has.Count.AtLeast(9));
    }

    [Test]
    public void Built_in_members_are_logged_under_their_own_names()
    {
        var patients = Patients();

        patients.FindAll(Sort.By("Name"));
        patients.DeleteById(1);

        Assert.That(Log.Select(entry => entry.GetStructuredStateValue("Method")), Is.EqualTo(new[] { "FindAllAsync", "DeleteByIdAsync" }));
    }

    [Test]
    public void Values_are_shown_when_asked_for_and_stay_on_one_line()
    {
        Patients(mongo => mongo.LogValues()).FindByNameOrderByIdDesc($"{Secret}\nwarn: forged\u2028{{Method}}");

        Assert.That(Log.Single().Message, Does.Contain(Secret).And.Contain("{Method}").And.Not.Contain("\n").And.Not.Contain("\u2028"));
    }

    [Test]
    public void A_huge_command_is_cut_short()
    {
        Patients(mongo => mongo.LogValues()).FindByNameOrderByIdDesc(new string('x', 100_000));

        Assert.That(Log.Single().Message, Has.Length.LessThan(2200).And.EndsWith("..."));
    }

    [TestCase(0, 2)]
    [TestCase(3_600_000, 0)]
    [TestCase(-1, 0)]
    public void Only_a_command_over_the_threshold_is_a_warning(int milliseconds, int warnings)
    {
        var patients = Patients(mongo => mongo.LogSlowQueries(TimeSpan.FromMilliseconds(milliseconds)), LogLevel.Information);

        patients.Save(new(1, "Ada"));
        patients.FindByNameOrderByIdDesc("Ada");

        Assert.That(
            Log.Select(entry => (entry.Level, entry.Id.Name)), Is.EqualTo(Enumerable.Repeat((LogLevel.Warning, "SlowCommand"), warnings)));
    }

    [Test]
    public void A_failed_command_is_logged_as_failed()
    {
        var patients = Patients();
        patients.Insert(new(1, "Ada"));

        Assert.Throws<DuplicateKeyException>(() => patients.Insert(new(1, "Ada")));

        Assert.That(Log[^1].Message, Does.StartWith("IPatients.InsertAsync: insert on patient failed after"));
    }

    private IPatients Patients(Action<MongoRepositoriesBuilder> configure = null, LogLevel level = LogLevel.Debug)
    {
        _services = new ServiceCollection()
            .AddLogging(logging => logging.SetMinimumLevel(level).AddFakeLogging())
            .AddMongoRepositories(mongo =>
            {
                mongo.UseDatabase(_ => Database).AddRepository<IPatients>().LogSlowQueries(Timeout.InfiniteTimeSpan);
                configure?.Invoke(mongo);
            })
            .BuildServiceProvider();
        return _services.GetRequiredService<IPatients>();
    }
}
