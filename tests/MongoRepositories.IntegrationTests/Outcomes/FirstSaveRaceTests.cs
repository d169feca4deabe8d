using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Outcomes;

/// <summary>Another writer stores the id while the server holds an upsert between finding nothing and inserting.</summary>
[NonParallelizable] // The fail point holds every upsert on the server.
public class FirstSaveRaceTests(Way way) : BothWaysTest(way)
{
    private const string Hold = "hangBeforeUpsertPerformsInsert", Rival = "{ _id: 1, owner: 'me', hits: 5 }";

    private static readonly UpdateDefinition<Page> Hit = Builders<Page>.Update.Inc(page => page.Hits, 1);

    public record Page(int Id, string Owner, int Hits);

    public record Draft(int Id, string Owner, [Version] int Version = 0);

    [Document("page")]
    public abstract record Content(int Id);

    public record Video(int Id, int Hits) : Content(Id);

    private IMongoTemplate Mine => Twin(Factory(mongo => mongo
        .AddQueryFilter<Page>(_ => page => page.Owner == "me")
        .AddQueryFilter<Draft>(_ => draft => draft.Owner == "me")).Template);

    [SetUp]
    public void CreateCollections() => Array.ForEach(["page", "draft"], name => Database.CreateCollection(name));

    [Test]
    public async Task A_save_under_a_query_filter_replaces_the_winner()
    {
        await OvertakenAsync(() => Mine.SaveAsync(new Page(1, "me", 7)));

        AssertStored("page", "{ _id: 1, owner: 'me', hits: 7 }");
    }

    [Test]
    public async Task A_save_of_a_subclass_replaces_the_winner()
    {
        var template = Twin(Factory().Template);
        await template.SaveAsync(new Video(2, 0));
        var rival = Stored("page").Single().Set("_id", 1).ToJson();

        await OvertakenAsync(() => template.SaveAsync(new Video(1, 7)), rival);

        Assert.That(await template.FindByIdAsync<Video>(1), Is.EqualTo(new Video(1, 7)));
    }

    [Test]
    public void A_batch_repeats_the_loser_and_still_reports_a_true_duplicate()
    {
        Store("page", "{ _id: 2, owner: 'you', hits: 0 }");

        var error = Assert.ThrowsAsync<DuplicateKeyException>(
            () => OvertakenAsync(() => Mine.SaveAllAsync<Page>([new(1, "me", 7), new(2, "me", 8), new(3, "me", 9)])));

        Assert.That(error.Batch.WrittenIndexes, Is.EqualTo([0, 2]));
        Assert.That(error.Batch.FailedIndexes, Is.EqualTo([1]));
        Assert.That(Stored("page").Select(page => page["hits"].AsInt32), Is.EqualTo([7, 0, 9]));
    }

    [Test]
    public void The_loser_gets_a_conflict_if_it_has_a_version() => Assert.ThrowsAsync<OptimisticLockingException>(
        () => OvertakenAsync(() => Mine.SaveAsync(new Draft(1, "me")), "{ _id: 1, owner: 'me', version: 1 }", "draft"));

    [Test]
    public async Task An_upsert_updates_the_winner([Values] bool returnsRow)
    {
        await OvertakenAsync(() => returnsRow
            ? Mine.FindAndModifyAsync("{ _id: 1 }", Hit, new() { Upsert = true })
            : Mine.UpsertAsync("{ _id: 1 }", Hit));

        AssertStored("page", "{ _id: 1, owner: 'me', hits: 6 }");
    }

    [Test]
    public async Task A_bulk_write_goes_on_from_the_loser_and_counts_each_request_once()
    {
        Store("page", "{ _id: 0, owner: 'me', hits: 0 }");
        var upserts = Enumerable.Range(0, 3).Select(id => new UpdateOneModel<Page>($"{{ _id: {id} }}", Hit) { IsUpsert = true });
        BulkResult<Page> result = null;

        await OvertakenAsync(async () => result = await Mine.BulkWriteAsync<Page>(upserts));

        Assert.That(result.MatchedCount, Is.EqualTo(2));
        Assert.That(result.UpsertedIds.Keys, Is.EqualTo([2]));
        Assert.That(Stored("page").Select(page => page["hits"].AsInt32), Is.EqualTo([1, 6, 1]));
    }

    private async Task OvertakenAsync(Func<Task> write, string rival = Rival, string collection = "page")
    {
        var admin = Client.GetDatabase("admin");
        var held = $"{{ currentOp: 1, $or: [{{ failpointMsg: '{Hold}' }}, {{ msg: '{Hold}' }}] }}";
        admin.RunCommand<BsonDocument>($"{{ configureFailPoint: '{Hold}', mode: 'alwaysOn' }}");
        var writing = Task.Run(write);
        try
        {
            LeakWatch.Eventually(() => admin.RunCommand<BsonDocument>(held)["inprog"].AsBsonArray.Count > 0, true, "A held upsert");
            Store(collection, rival);
        }
        finally
        {
            admin.RunCommand<BsonDocument>($"{{ configureFailPoint: '{Hold}', mode: 'off' }}");
        }

        await writing;
    }
}
