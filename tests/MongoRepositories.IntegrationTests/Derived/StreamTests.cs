using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Derived;

public class StreamTests : DatabaseTest
{
    // More than the 101 documents of a first batch, so that a cursor stays open.
    private const int Total = 250;

    private IRunners _runners;

    public interface IRunners : IRepository<Runner, int>
    {
        IAsyncEnumerable<Runner> StreamByTeamOrderById(string team, CancellationToken token = default);
        IAsyncEnumerable<Runner> FindByTeamStartingWithAsync(string prefix);
    }

    [SetUp]
    public void StoreRunners()
    {
        Database.GetCollection<BsonDocument>("runner").InsertMany(
            Enumerable.Range(1, Total).Select(id => new BsonDocument { ["_id"] = id, ["team"] = "red" }));
        _runners = new MongoRepositoryFactory(Database).Create<IRunners>();
        Commands.Clear();
    }

    [Test]
    public async Task A_stream_sends_nothing_until_it_is_read_and_starts_again_each_time()
    {
        var stream = _runners.StreamByTeamOrderById("red");
        Assert.That(Commands.All, Is.Empty);

        Assert.That(await stream.Select(runner => runner.Id).ToListAsync(), Is.EqualTo(Enumerable.Range(1, Total)));
        Assert.That(await stream.CountAsync(), Is.EqualTo(Total));
        Assert.That(Commands.Named("find"), Has.Count.EqualTo(2));
        Assert.That(Commands.Names, Does.Contain("getMore").And.Not.Contain("killCursors"));
    }

    [Test]
    public async Task Leaving_early_closes_the_cursor_and_reads_no_further_batch()
    {
        Assert.That(await _runners.StreamByTeamOrderById("red").Take(3).CountAsync(), Is.EqualTo(3));

        Assert.That(Commands.Names, Is.EqualTo(["find", "killCursors"]));
    }

    [Test]
    public void Either_token_stops_the_stream_at_once_and_closes_the_cursor([Values] bool cancelsTheMethodsToken)
    {
        using var ofMethod = new CancellationTokenSource();
        using var ofLoop = new CancellationTokenSource();
        var cancelled = cancelsTheMethodsToken ? ofMethod : ofLoop;
        var read = 0;

        Assert.CatchAsync<OperationCanceledException>(async () =>
        {
            await foreach (var _ in _runners.StreamByTeamOrderById("red", ofMethod.Token).WithCancellation(ofLoop.Token))
            {
                read++;
                await cancelled.CancelAsync();
            }
        });

        Assert.That(read, Is.EqualTo(1));
        Assert.That(Commands.Names, Is.EqualTo(["find", "killCursors"]));
    }

    [Test]
    public void A_null_pattern_is_refused() =>
        Assert.ThrowsAsync<ArgumentNullException>(async () => await _runners.FindByTeamStartingWithAsync(null).ToListAsync());
}
