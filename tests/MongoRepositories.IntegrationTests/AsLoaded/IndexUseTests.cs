using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.AsLoaded;

public class IndexUseTests : AsLoadedTest
{
    private const string Common = "{ archived: true, tries: 9, priority: 9, state: 'OnHold', ratio: 9.5, price: 9, site: { floor: 9 }, "
        + "home: { floor: 9 }, lines: [{ qty: 9 }], at: ISODate('2030-01-01'), day: ISODate('2030-01-01') }";

    private static readonly DateTimeOffset Start = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private static readonly Dictionary<string, Func<IJobs, List<Job>>> ByIndex = new()
    {
        ["archived"] = jobs => jobs.FindByArchivedFalse(),
        ["tries"] = jobs => jobs.FindByTriesLessThan(2),
        ["priority"] = jobs => jobs.FindByPriority(2),
        ["state"] = jobs => jobs.FindByState(JobState.New),
        ["ratio"] = jobs => jobs.FindByRatio(2.1f),
        ["price"] = jobs => jobs.FindByPriceLessThanEqual(0.1m),
        ["site.floor"] = jobs => jobs.FindBySiteFloor(1),
        ["home.floor"] = jobs => jobs.FindByHomeFloor(2),
        ["lines.qty"] = jobs => jobs.FindByLinesQty(1),
        ["at"] = jobs => jobs.FindByAtAfterAndAtBefore(Start, Start.AddDays(5)),
        ["day"] = jobs => jobs.FindByDayLessThanEqual(new(2020, 1, 2)),
    };

    [Test]
    public void A_rewritten_condition_reads_only_its_part_of_the_index()
    {
        const int Old = 30;
        var (random, collection) = (new Random(5), Database.GetCollection<BsonDocument>("job"));
        collection.InsertMany(
            Enumerable.Range(0, 400).Select(id => id < Old ? OldJobs.Next(random, id) : BsonDocument.Parse(Common).Add("_id", id)));
        collection.Indexes.CreateMany(ByIndex.Keys.Select(key => new CreateIndexModel<BsonDocument>(new BsonDocument(key, 1))));
        var jobs = Factory().Create<IJobs>();

        using var all = Assert.EnterMultipleScope();
        foreach (var (key, find) in ByIndex)
        {
            Commands.Clear();
            Assert.That(find(jobs), Is.Not.Empty, key);
            var query = new BsonDocument { { "find", "job" }, { "filter", Commands.Only("find")["filter"] } };
            var work = Database.RunCommand<BsonDocument>(new BsonDocument("explain", query))["executionStats"];
            Assert.That(work["totalKeysExamined"].ToInt32(), Is.InRange(1, 3 * Old), $"{key}: {query}");
            Assert.That(work["totalDocsExamined"].ToInt32(), Is.InRange(1, 3 * Old), $"{key}: {query}");
        }
    }
}
