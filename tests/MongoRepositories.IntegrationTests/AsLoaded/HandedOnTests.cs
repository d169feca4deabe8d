using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.AsLoaded;

/// <summary>Objects and lists that a query hands on whole still count as they load.</summary>
public class HandedOnTests : AsLoadedTest
{
    private static readonly Dictionary<string, Func<IQueryable<Job>, int>> Queries = new()
    {
        ["SelectMany"] = jobs => jobs.SelectMany(job => job.Lines).Count(line => line.State == JobState.Running && line.Qty == 1),
        ["sum of items"] = jobs => jobs.SelectMany(job => job.Lines).Sum(line => line.Qty),
        ["groups of items"] = jobs => jobs.SelectMany(job => job.Lines).GroupBy(line => line.State).Select(same => same.Key).Count(),
        ["two froms"] = jobs => (from job in jobs from line in job.Lines where line.Qty == 1 && job.Priority == 2 select job.Id).Count(),
        ["let"] = jobs => (from job in jobs let next = job.Tries + 1 where job.State == JobState.Running && next < 3 select job.Id).Count(),
        ["object"] = jobs => jobs.Select(job => new { job.Id, job.Home }).Count(row => row.Home.Floor == 1),
        ["first of a group"] = jobs => jobs.GroupBy(job => job.Id).Select(same => same.First()).Count(job => job.Tries == 0),
        ["dictionary"] = jobs => jobs.Count(job => job.Rooms.Values.Any(room => room.Floor == 1)),
        ["last item"] = jobs => jobs.Count(job => job.Lines.Count > 0 && job.Lines.Last().Qty == 1),
        ["later items"] = jobs => jobs.Count(job => job.Lines.Skip(1).Any(line => line.State == JobState.Running)),
    };

    private static IEnumerable<string> Names => Queries.Keys;

    [Test]
    public void A_query_gives_what_it_gives_on_the_loaded_objects([ValueSource(nameof(Names))] string name)
    {
        var random = new Random(13);
        Database.GetCollection<BsonDocument>("job").InsertMany(Enumerable.Range(1, 60).Select(id => OldJobs.Next(random, id)));
        var jobs = Factory().Create<IJobs>();

        Assert.That(Queries[name](jobs.AsQueryable()), Is.EqualTo(Queries[name](jobs.FindAll().AsQueryable())).And.Positive);
    }

    [Test]
    public void Every_list_has_at_least_no_items([Values] bool matchesAsLoaded, [Values(0, -1)] int least)
    {
        Store("job", "{ _id: 1 }", "{ _id: 2, notes: [] }", "{ _id: 3, notes: ['a'] }");
        var template = (matchesAsLoaded ? Factory() : new MongoRepositoryFactory(Database)).Template;

        Assert.That(template.Count<Job>(job => job.Notes.Count >= least), Is.EqualTo(3));
        Assert.That(template.Count<Job>(job => job.Notes.Count < least), Is.Zero);
    }

    [TestCase(false, "'Running'")]
    [TestCase(true, "'Running'")]
    [TestCase(true, "1")]
    public void An_enum_is_found_by_Equals_and_by_Contains(bool matchesAsLoaded, string stored)
    {
        Store("job", $"{{ _id: 1, state: {stored} }}", "{ _id: 2, state: 'OnHold' }");
        var jobs = (matchesAsLoaded ? Factory() : new MongoRepositoryFactory(Database)).Template.AsQueryable<Job>().OrderBy(job => job.Id);

        Assert.That(jobs.Select(job => job.State.Equals(JobState.Running)).ToList(), Is.EqualTo([true, false]));
        Assert.That(jobs.Count(job => job.State.Equals(JobState.Running)), Is.EqualTo(1));
        Assert.That(jobs.Select(job => job.State).Contains(JobState.Running), Is.True);
        Assert.That(jobs.Select(job => job.State).Contains(JobState.New), Is.False);
    }

    [Test]
    public void PullAll_removes_a_value_in_any_form()
    {
        Store("job", "{ _id: 1, past: [1, 'New', 'RUNNING', 'onHold'] }");

        Factory().Template.UpdateMulti(
            Builders<Job>.Filter.Empty, Builders<Job>.Update.PullAll(job => job.Past, [JobState.Running, JobState.OnHold]));

        AssertStored("job", "{ _id: 1, past: ['New'] }");
    }
}
