using MongoDB.Bson;
using MongoDB.Driver;
using static MongoRepositories.IntegrationTests.Indexes.IndexStart;

namespace MongoRepositories.IntegrationTests.Indexes;

[NonParallelizable] // The fail point holds every build of the server.
public class UnfinishedBuildTests : IndexTest
{
    [TearDown]
    public void LetBuildsFinish() => HoldBuilds("off");

    [TestCase(IndexMode.Create, false)]
    [TestCase(IndexMode.Verify, false)]
    [TestCase(IndexMode.Create, true)]
    public async Task A_second_instance_waits_for_the_unique_index_that_the_first_is_building(IndexMode mode, bool isStrictApi)
    {
        using var other = new OwnClient(
            ConnectionString, settings => settings.ServerApi = isStrictApi ? new(ServerApiVersion.V1, strict: true) : null);
        var first = BeginBuild<Member>("member", "{ email: 'a' }");

        var second = StartAsync<Member>(other.Database, mode);
        await AssertWaitsAsync(second);
        LetBuildsFinish();
        await second;

        Assert.Throws<DuplicateKeyException>(() => Template.Insert(new Member(2, "a")));
        await first;
    }

    [Test]
    public async Task A_blocking_call_waits_too()
    {
        var first = BeginBuild<Member>("member", "{ email: 'a' }");

        var second = Task.Run(() => Template.EnsureIndexes<Member>());
        await AssertWaitsAsync(second);
        LetBuildsFinish();

        await Task.WhenAll(first, second);
    }

    [Test]
    public async Task A_build_that_fails_stops_both_instances()
    {
        var first = BeginBuild<Member>("member", "{ email: 'a' }", "{ email: 'a' }");
        var second = StartAsync<Member>(Database);
        await AssertWaitsAsync(second);

        LetBuildsFinish();

        Assert.ThrowsAsync<DuplicateKeyException>(() => first);
        Assert.ThrowsAsync<DuplicateKeyException>(() => second);
    }

    [Test]
    public async Task An_index_that_only_adds_speed_is_not_waited_for()
    {
        var first = BeginBuild<Town>("town", "{ name: 'a' }");

        await StartAsync<Town>(Database);

        Assert.That(first.IsCompleted, Is.False);
        LetBuildsFinish();
        await first;
    }

    private static async Task AssertWaitsAsync(Task start) =>
        Assert.That(await Task.WhenAny(start, Task.Delay(600)), Is.Not.SameAs(start), "The start ended before the build.");

    private Task<List<string>> BeginBuild<T>(string collection, params string[] documents)
        where T : class
    {
        Store(collection, documents);
        HoldBuilds("alwaysOn");
        var start = Task.Run(() => StartAsync<T>(Database));
        LeakWatch.Eventually(() => IndexNames(collection).Count, 2, "Listed indexes");
        return start;
    }

    private void HoldBuilds(string mode) => Client.GetDatabase("admin")
        .RunCommand<BsonDocument>($"{{ configureFailPoint: 'hangAfterStartingIndexBuildUnlocked', mode: '{mode}' }}");

    public record Town(int Id, [Indexed] string Name);
}
