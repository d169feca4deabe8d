using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.OnePath;

/// <summary>A filter rule holds however the filter was written.</summary>
public sealed class RewriterTests : DatabaseTest
{
    private const string Hex = "0123456789abcdef01234567";

    private static readonly FilterDefinitionBuilder<Job> Filter = Builders<Job>.Filter;
    private static readonly EmptyPipelineDefinition<Job> Pipeline = new();

    private static readonly Dictionary<string, Func<IMongoTemplate, object>> Orders = new()
    {
        ["combined"] = jobs => jobs.Find(Filter.Where(job => job.Level > Level.Low) & Filter.Where(job => job.Id > 0)),
        ["negated"] = jobs => jobs.Count(!Filter.Where(job => job.Level <= Level.Low)),
        ["builder"] = jobs => jobs.Remove(Filter.Gt(job => job.Level, Level.Low)),
        ["two members"] = jobs => jobs.Find(Filter.Where(job => job.Level > job.Before) | Filter.Where(job => job.Id < 0)),
        ["item"] = jobs => jobs.Find(Filter.ElemMatch(job => job.Steps, step => step.Level > Level.Low)),
        ["pipeline"] = jobs => jobs.Aggregate(Pipeline.Match(job => job.Level > Level.Low)),
        ["later stage"] = jobs => jobs.Aggregate(Pipeline.Sort("{ _id: 1 }").Limit(5).Match(job => job.Level > Level.Low)),
        ["bulk"] = jobs => jobs.BulkWrite([new DeleteManyModel<Job>(Filter.Where(job => job.Level > Level.Low) & Filter.Empty)]),
    };

    private static readonly Dictionary<string, Func<IMongoTemplate, IEnumerable<Job>>> OwnedByHex = new()
    {
        ["lambda"] = jobs => jobs.Find<Job>(job => job.Owner.Id == Hex),
        ["list in a lambda"] = jobs => jobs.Find<Job>(job => new[] { Hex }.Contains(job.Owner.Id)),
        ["combined"] = jobs => jobs.Find(Filter.Where(job => job.Owner.Id == Hex) & Filter.Where(job => job.Id > 0)),
        ["negated twice"] = jobs => jobs.Find(!Filter.Where(job => job.Owner.Id != Hex) & Filter.Where(job => job.Id < 3)),
        ["item"] = jobs => jobs.Find<Job>(job => job.Steps.Any(step => step.Id == Hex && step.Level == Level.Low)),
        ["range"] = jobs => jobs.Find(Filter.Gte(job => job.Steps[0].Id, Hex) & Filter.Lte(job => job.Steps[0].Id, Hex)),
        ["JSON"] = jobs => jobs.Find<Job>($"{{ owner: '{Hex}' }}"),
        ["later stage"] = jobs => jobs.Aggregate(Pipeline.Limit(5).Match(job => job.Owner.Id == Hex)),
        ["LINQ"] = jobs => jobs.AsQueryable<Job>().OrderBy(job => job.Id).Where(job => job.Owner.Id == Hex),
        ["union"] = jobs => jobs.AsQueryable<Job>().Where(job => job.Id < 0)
            .Concat(jobs.AsQueryable<Job>().Where(job => job.Owner.Id == Hex)),
    };

    private IMongoTemplate _jobs;

    public enum Level { Low, Mid, High }

    [SetUp]
    public void StoreJobs()
    {
        Store("user", $"{{ _id: ObjectId('{Hex}') }}");
        Store(
            "job",
            $"{{ _id: 1, level: 'Low', owner: ObjectId('{Hex}'), steps: [{{ _id: ObjectId('{Hex}'), level: 'Low' }}] }}",
            $"{{ _id: 2, level: 'Mid', owner: '{Hex}', steps: [{{ _id: '{Hex}', level: 'Low' }}] }}",
            "{ _id: 3, level: 'High', steps: [] }");
        _jobs = new MongoRepositoryFactory(Database).Template;
    }

    [Test]
    public void An_order_on_enum_names_is_refused_before_anything_is_sent([ValueSource(nameof(OrderRoutes))] string route)
    {
        var error = Assert.Throws<ExpressionNotSupportedException>(() => Orders[route](_jobs));

        Assert.That(error.Message, Does.Contain(".Level is stored as text").And.Contain("Use In"));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void JSON_may_order_by_the_stored_text() =>
        Assert.That(_jobs.Find<Job>("{ level: { $gt: 'Low' } }").Select(job => job.Id), Is.EqualTo([2]));

    [Test]
    public void A_hex_id_is_matched_in_both_forms([ValueSource(nameof(HexRoutes))] string route) =>
        Assert.That(OwnedByHex[route](_jobs).Select(job => job.Id), Is.EquivalentTo([1, 2]));

    [Test]
    public void An_item_is_pulled_by_either_form_of_its_id()
    {
        _jobs.UpdateMulti(Filter.Empty, Builders<Job>.Update.PullFilter(job => job.Steps, step => step.Id == Hex));

        Assert.That(Stored("job").Select(job => job["steps"].AsBsonArray.Count), Is.All.Zero);
    }

    [Test]
    public void An_upsert_still_takes_a_pointer_from_its_filter()
    {
        _jobs.Upsert<Job>(job => job.Id == 4 && job.Owner.Id == Hex, Builders<Job>.Update.Set(job => job.Level, Level.Mid));

        Assert.That(Stored("job")[3]["owner"], Is.EqualTo(new BsonObjectId(ObjectId.Parse(Hex))));
    }

    private static IEnumerable<string> OrderRoutes => Orders.Keys;

    private static IEnumerable<string> HexRoutes => OwnedByHex.Keys;

    public sealed record User(string Id);

    public sealed record JobStep(string Id, Level Level);

    public sealed record Job(int Id, Level Level, Level Before, List<JobStep> Steps)
    {
        [DocumentReference]
        public User Owner { get; set; }
    }
}
