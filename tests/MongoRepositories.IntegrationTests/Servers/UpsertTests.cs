using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Servers;

/// <summary>What MongoDB refuses in the filter of an upsert must not get there through a query filter.</summary>
public class UpsertTests(Way way) : BothWaysTest(way)
{
    private const string HexId = "0123456789abcdef01234567";

    public record Budget(string Id, int Spent, int Cap, string Tenant = "a");

    public record Plan(int Id, int Spent, int Cap, [Version] int Version = 0);

    [Test]
    public async Task Saves_work_under_a_query_filter_that_compares_two_members()
    {
        Store("budget", "{ _id: 'open', spent: 1, cap: 9 }", "{ _id: 'over', spent: 10, cap: 9 }");
        Store("budget", $"{{ _id: '{HexId}', spent: 1, cap: 9 }}");
        var budgets = Create<IMongoRepository<Budget, string>>(mongo => mongo.AddQueryFilter<Budget>(_ => one => one.Spent < one.Cap));

        await budgets.SaveAsync(new(HexId, 2, 9));
        await budgets.SaveAllAsync([new("open", 3, 9), new("fresh", 1, 9), new("fresh", 4, 9), new(null, 5, 9)]);

        Assert.ThrowsAsync<DuplicateKeyException>(() => budgets.SaveAsync(new("over", 0, 9)));
        Assert.That(Stored("budget").Select(budget => budget["spent"].AsInt32), Is.EquivalentTo([2, 3, 4, 5, 10]));
    }

    [Test]
    public async Task Versions_are_checked_under_such_a_filter()
    {
        var plans = Create<IMongoRepository<Plan, int>>(mongo => mongo.AddQueryFilter<Plan>(_ => plan => plan.Spent < plan.Cap));
        var first = await plans.SaveAllAsync([new(1, 0, 9), new(2, 0, 9)]);
        await plans.SaveAsync(first[1]);

        var outcome = Assert.ThrowsAsync<OptimisticLockingException>(() => plans.SaveAllAsync(first)).Batch;

        Assert.That(new[] { outcome.WrittenIndexes, outcome.FailedIndexes }, Is.EqualTo(new int[][] { [0], [1] }));
        Assert.ThrowsAsync<OptimisticLockingException>(() => plans.SaveAsync(new(1, 0, 9)));
        Assert.That(Stored("plan").Select(plan => plan["version"].AsInt32), Is.EqualTo([2, 2]));
    }

    [Test]
    public async Task An_upsert_takes_its_hex_id_from_inside_an_and()
    {
        var template = new MongoRepositoryFactory(Database).Template;
        var filter = $"{{ $and: [{{ _id: ObjectId('{HexId}') }}, {{ $or: [{{ cap: 9 }}, {{ cap: null }}] }}] }}";

        await template.UpsertAsync(filter, Builders<Budget>.Update.Inc(budget => budget.Spent, 1));

        Assert.That(Stored("budget").Single()["_id"], Is.EqualTo(new BsonObjectId(ObjectId.Parse(HexId))));
    }

    [TestCase("{ tenant: 'a', cap: 9 }")]
    [TestCase("{ $and: [{ tenant: { $eq: 'a' } }, { cap: 9 }] }")]
    [TestCase("{ tenant: { $in: ['a'] }, cap: 9 }")]
    public async Task An_equality_that_a_query_filter_repeats_is_sent_once(string filter)
    {
        var template = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Budget>(_ => one => one.Tenant == "a")).Template;
        var spend = Builders<Budget>.Update.Inc(budget => budget.Spent, 1);

        await template.UpsertAsync(filter, spend);
        await template.FindAndModifyAsync(filter, spend, new() { Upsert = true });

        BsonValue[] sent = [Commands.Only("update")["updates"][0]["q"], Commands.Only("findAndModify")["query"]];
        Assert.That(sent.Select(one => one.AsBsonDocument.Names), Is.All.EqualTo(new[] { "tenant", "cap" }));
        Assert.That(Stored("budget").Single()["spent"].AsInt32, Is.EqualTo(2));
    }
}
