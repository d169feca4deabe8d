using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Listeners;

namespace MongoRepositories.IntegrationTests.Updates;

public sealed class FirstMatchTests(Way way) : BothWaysTest(way)
{
    private const string Run = "{ $set: { State: 'Running' } }";

    private static readonly UpdateDefinition<Job> Start = Builders<Job>.Update.Set(job => job.State, State.Running);

    private static readonly Dictionary<string, (Func<IJobs, object> Call, object Result, int Changed)> Claims = new()
    {
        ["OrderBy"] = (jobs => jobs.FindFirstByStateOrderByPriorityDesc(State.Waiting).Id, 2, 2),
        ["Sort"] = (jobs => jobs.TryClaimFirstByState(State.Waiting, Sort.By("Priority")), true, 3),
        ["Query"] = (jobs => jobs.ClaimFirstJob().State, State.Running, 1),
        ["Query with a sort"] = (jobs => jobs.StartFirst(), 1L, 2),
        ["Fields"] = (jobs => jobs.ClaimFirstInPart().Priority, 0, 1),
        ["parameter"] = (jobs => jobs.FindAndUpdateFirstByStateOrderByIdDesc(State.Waiting, Start), 1, 3),
        ["leading First"] = (jobs => jobs.FirstByPriority(1).Id, 3, 3),
        ["pipeline and projection"] = (jobs => jobs.RaiseFirstOrderByPriority(), new Brief(State.Running, 11), 3),
        ["former name"] = (jobs => jobs.ClaimFirstByPriority(9).Title, "old", 2),
        ["array filter"] = (jobs => jobs.SkipFirstByState(State.Waiting).Steps[1], 0, 1),
        ["subclass and position"] = (jobs => string.Join(' ', jobs.ResetFirstByStepsContaining(7).Steps), "5 6 0", 3),
        ["collation"] = (jobs => jobs.ClaimFirstByQueue("MAIL").Id, 2, 2),
    };

    public enum State { Waiting, Running }

    private static IEnumerable<string> ClaimNames => Claims.Keys;

    [SetUp]
    public void StoreJobs() => Store(
        "job",
        "{ _id: 1, state: 'Waiting', priority: 5, steps: [1, 7] }",
        "{ _id: 2, state: 'Waiting', priority: 9, queue: 'mail', name: 'old' }",
        "{ _id: 3, _class: 'Urgent', state: 'Waiting', priority: 1, steps: [5, 6, 7] }");

    [TestCaseSource(nameof(ClaimNames))]
    public void One_document_is_changed_by_one_command(string name)
    {
        var (call, result, changed) = Claims[name];

        Assert.That(call(Jobs()), Is.EqualTo(result));

        Assert.That(Commands.Names, Is.EqualTo(["findAndModify"]));
        Assert.That(Stored("job").Where(job => job["state"] == "Running").Select(job => job["_id"].AsInt32), Is.EqualTo([changed]));
    }

    [Test]
    public void No_match_gives_nothing()
    {
        var jobs = Jobs();

        Assert.That(jobs.FindFirstByStateOrderByPriorityDesc(State.Running), Is.Null);
        Assert.That(jobs.TryClaimFirstByState(State.Running, Sort.By("Id")), Is.False);
        Assert.That(jobs.FindAndUpdateFirstByStateOrderByIdDesc(State.Running, Start), Is.Zero);
        Assert.That(() => jobs.TakeFirstByPriority(0), Throws.TypeOf<IncorrectResultSizeException>());
    }

    [Test]
    public async Task Many_workers_claim_each_job_once_with_one_command_a_claim()
    {
        const int Workers = 16, Count = 200;
        Store("job", Enumerable.Range(4, Count - 3).Select(id => $"{{ _id: {id}, state: 'Waiting', priority: {id % 3} }}"));
        var jobs = Twin(Jobs());

        var claimed = await Task.WhenAll(Enumerable.Range(0, Workers).Select(_ => Task.Factory.StartNew(
            ClaimAllAsync, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap()));

        Assert.That(claimed.SelectMany(ids => ids).Order(), Is.EqualTo(Enumerable.Range(1, Count)));
        Assert.That(Commands.Names, Is.EqualTo(Enumerable.Repeat("findAndModify", Count + Workers)));

        async Task<List<int>> ClaimAllAsync()
        {
            List<int> ids = [];
            while (await jobs.FindFirstByStateOrderByPriorityDescAsync(State.Waiting) is { } job)
            {
                ids.Add(job.Id);
            }

            return ids;
        }
    }

    [Test]
    public void An_index_on_the_condition_and_the_sort_key_finds_the_job_without_sorting()
    {
        Store("job", Enumerable.Range(4, 50).Select(id => $"{{ _id: {id}, state: 'Waiting', priority: 9 }}"));
        Database.GetCollection<BsonDocument>("job").Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ state: 1, priority: 1 }"));
        var jobs = Factory(mongo => mongo.UseSafeDefaults()).Create<IJobs>();

        jobs.FindFirstByStateOrderByPriorityDesc(State.Waiting);

        var sent = new BsonDocument(Commands.Only("findAndModify")
            .Where(part => part.Name is "findAndModify" or "query" or "sort" or "update"));
        var plan = Database.RunCommand<BsonDocument>(new BsonDocument { { "explain", sent }, { "verbosity", "executionStats" } });
        Assert.That(plan["executionStats"]["totalDocsExamined"].ToInt32(), Is.EqualTo(1));
    }

    [Test]
    public void The_options_are_sent_and_can_be_inspected()
    {
        Jobs().ClaimFirstByQueue("mail");
        var inspector = new RepositoryInspector(mongo => mongo.AddRepository<IJobs>());
        var described = inspector.Describe<IJobs>(jobs => jobs.RaiseFirstOrderByPriority());
        var advice = inspector.FindUnindexedMethods().Single(one => one.Method.Name == nameof(IJobs.FindFirstByStateOrderByPriorityDesc));

        var sent = Commands.Only("findAndModify");
        Assert.That((sent["hint"].AsString, sent["comment"].AsString), Is.EqualTo(("_id_", "claim")));
        Assert.That((described.Command, described.Sort), Is.EqualTo(("findAndModify", new BsonDocument("priority", 1))));
        Assert.That(described.Projection.Names, Does.Contain("state"));
        Assert.That(inspector.Describe<IJobs>(jobs => jobs.ClaimFirstByQueue("a")).Collation.Locale, Is.EqualTo("en"));
        Assert.That(advice.Keys, Is.EqualTo(BsonDocument.Parse("{ state: 1, priority: -1 }")));
    }

    [Test]
    public void The_claim_is_restricted_stamped_and_loaded_like_any_other()
    {
        Store(
            "ticket",
            "{ _id: 1, state: 'Waiting', ship: 'b' }",
            "{ _id: 2, state: 'Waiting', ship: 'a', deleted: true }",
            "{ _id: 3, state: 'Waiting', ship: 'a', version: 4, job: 2 }");
        List<string> loaded = [];
        var hooks = new Hooks<Ticket> { AfterLoad = document => loaded.Add(document["state"].AsString) };
        Services.AddSingleton<ITenantProvider<string>, UpdateParameterTests.ShipA>().AddSingleton<IEntityListener<Ticket>>(hooks);
        var tickets = Factory().Create<ITickets>();

        var ticket = tickets.FindFirstByStateOrderById(State.Waiting);

        Assert.That((ticket.Id, ticket.Version, ticket.Job.Priority, ticket.Changed.HasValue), Is.EqualTo((3, 5, 9, true)));
        Assert.That(loaded, Is.EqualTo(["Running"]));
        Assert.That(tickets.FindFirstByStateOrderById(State.Waiting), Is.Null);
    }

    [Test]
    public void A_transaction_that_fails_gives_the_job_back()
    {
        var factory = Factory();
        var jobs = Twin(factory.Create<IJobs>());

        Assert.ThrowsAsync<TimeoutException>(() => InTransactionAsync(factory.Transactions, async () =>
        {
            Assert.That((await jobs.FindFirstByStateOrderByPriorityDescAsync(State.Waiting)).State, Is.EqualTo(State.Running));
            throw new TimeoutException();
        }));

        Assert.That(Stored("job").Select(job => job["state"].AsString), Has.All.EqualTo("Waiting"));
    }

    [Test]
    public void A_released_name_still_changes_every_match_and_is_a_warning()
    {
        var jobs = Factory().Create<IReleased>();
        var error = Assert.Throws<RepositoryDefinitionException>(() => Factory(mongo => mongo.Strict()).Create<IReleased>());

        Assert.That((jobs.FirstByState(State.Waiting), jobs.RaiseFirst(), jobs.Top2ByState(State.Running)), Is.EqualTo((3, 3, 3)));
        Assert.That(error.Problems, Has.Count.EqualTo(3).And.All.Contains("changes every match"));
    }

    [Test]
    public void What_cannot_be_honoured_is_refused()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => Factory().Create<IWrong>());

        foreach (var method in typeof(IWrong).GetMethods())
        {
            Assert.That(error.Problems, Has.Some.Contains($".{method.Name}:"));
        }
    }

    private IJobs Jobs() => Factory().Create<IJobs>();

    public interface IJobs : IRepository<Job, int>
    {
        [Update(Run)] Job FindFirstByStateOrderByPriorityDesc(State state);
        [Update(Run)] Task<Job> FindFirstByStateOrderByPriorityDescAsync(State state);
        [Update(Run)] bool TryClaimFirstByState(State state, Sort sort);
        [Update(Run), Query("{ Priority: 5 }")] Job ClaimFirstJob();
        [Update(Run), Query("{}", Sort = "{ Priority: -1 }")] long StartFirst();
        [Update(Run), Query("{}", Fields = "{ State: 1 }", Sort = "{ Id: 1 }")] Job ClaimFirstInPart();
        int FindAndUpdateFirstByStateOrderByIdDesc(State state, UpdateDefinition<Job> update);
        [Update(Run)] Job FirstByPriority(int priority);
        [Update("[{ $set: { State: 'Running', Priority: { $add: ['$Priority', 10] } } }]")] Brief RaiseFirstOrderByPriority();
        [Update(Run)] Titled ClaimFirstByPriority(int priority);
        [Update(Run)] Brief TakeFirstByPriority(int priority);

        [Update("{ $set: { State: 'Running', 'Steps.$[late]': 0 } }", ArrayFilters = ["{ late: { $gt: 5 } }"])]
        Job SkipFirstByState(State state);

        [Update("{ $set: { State: 'Running', 'Steps.$': 0 } }")]
        Urgent ResetFirstByStepsContaining(int value);

        [Update(Run), QueryOptions(Collation = "{ locale: 'en', strength: 2 }", Hint = "_id_", Comment = "claim")]
        Job ClaimFirstByQueue(string queue);
    }

    public interface ITickets : IRepository<Ticket, int>
    {
        [Update(Run)] Ticket FindFirstByStateOrderById(State state);
    }

    public interface IReleased : IRepository<Job, int>
    {
        [Update(Run)] int FirstByState(State state);
        [Update("{ $inc: { Priority: 1 } }"), Query("{}")] int RaiseFirst();
        [Update("{ $inc: { Priority: 1 } }")] int Top2ByState(State state);
        [Update("{ $set: { FirstOwner: 'a' } }"), Query("{}")] int SetFirstOwner();
    }

    public interface IWrong : IRepository<Job, int>
    {
        [Update(Run)] int FindTop3ByState(State state);
        [Update(Run)] Job FindFirst3ByState(State state);
        [Update(Run)] int MoveToTopByState(State state);
        [Update(Run)] List<Job> FindFirstByState(State state);
        [Update(Run)] string FindFirstQueueByState(State state);
        [Update(Run)] Job FindFirstByPriority(int priority, Limit limit);
        [Update(Run)] Job SetFirstOwnerByState(State state);
        [Update(Run), Query("{}")] Job Claim();
        [Update(Run), Query(Fields = "{ State: 1 }")] bool FindFirstByQueue(string queue);
    }

    public record struct Brief(State State, int Priority);

    public sealed record Titled(string Title);

    public class Job
    {
        public int Id { get; set; }
        public State State { get; set; }
        public int Priority { get; set; }
        public string Queue { get; set; }
        public string FirstOwner { get; set; }
        [FormerName("name")] public string Title { get; set; }
        public List<int> Steps { get; set; }
    }

    public sealed class Urgent : Job;

    public sealed class Ticket
    {
        public int Id { get; set; }
        public State State { get; set; }
        [DocumentReference] public Job Job { get; set; }
        [Version] public int Version { get; set; }
        [TenantId] public string Ship { get; set; }
        [SoftDelete] public bool Deleted { get; set; }
        [LastModifiedDate] public DateTime? Changed { get; set; }
    }
}
