using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Load;

/// <summary>Workers who take rows with a delete that returns the first match.</summary>
public class QueueTests(Way way) : BothWaysTest(way)
{
    private const int Rows = 400, Workers = 40;

    // The order of the ranks is not that of the ids.
    [SetUp]
    public void Fill() => Store("job", Enumerable.Range(1, Rows).Select(rank => $"{{ _id: {-rank}, rank: {rank}, queue: 'mail' }}"));

    [Test]
    public async Task Many_workers_take_each_row_once_and_in_order_with_few_commands()
    {
        var taken = await DrainAsync(Create<IJobs>());

        TestContext.Out.WriteLine($"{Commands.Names.Count / (double)Rows} commands a row");
        Assert.That(taken.SelectMany(ranks => ranks).Order(), Is.EqualTo(Enumerable.Range(1, Rows)));
        Assert.That(taken, Has.All.Ordered);
        Assert.That(Commands.Names, Has.Count.LessThan(3 * Rows));
    }

    [Test]
    public async Task Many_workers_stop_at_an_unreadable_row_and_leave_it_stored()
    {
        Database.GetCollection<BsonDocument>("job").UpdateOne("{ rank: 300 }", "{ $set: { attempts: 'many' } }");

        var taken = await DrainAsync(Create<IJobs>(), expectsUnreadable: true);

        Assert.That(taken.SelectMany(ranks => ranks).Order(), Is.EqualTo(Enumerable.Range(1, 299)));
        Assert.That(Stored("job").Select(job => job["rank"].AsInt32).Order(), Is.EqualTo(Enumerable.Range(300, 101)));
    }

    [Test]
    public async Task A_listener_is_told_of_exactly_each_row_that_many_workers_delete()
    {
        var listener = new DeletedIds();
        Services.AddSingleton<IEntityListener<Job>>(listener);

        var taken = await DrainAsync(Twin(Factory().Create<IJobs>()));

        TestContext.Out.WriteLine($"{Commands.Names.Count / (double)Rows} commands a row with a listener");
        Assert.That(taken.SelectMany(ranks => ranks).Order(), Is.EqualTo(Enumerable.Range(1, Rows)));
        Assert.That(listener.Ids.Order(), Is.EqualTo(Enumerable.Range(-Rows, Rows)));
    }

    [Test]
    public async Task A_worker_alone_reads_one_row_and_deletes_it()
    {
        var job = await Create<IJobs>().DeleteByQueueOrderByRankAsync("mail");

        Assert.That(job.Rank, Is.EqualTo(1));
        Assert.That(Commands.Names, Is.EqualTo(["find", "findAndModify"]));
        Assert.That(Commands.Only("find")["limit"].ToInt32(), Is.EqualTo(1));
    }

    // Each starts on a thread of its own, which a blocking worker keeps.
    private static Task<List<int>[]> DrainAsync(IJobs jobs, bool expectsUnreadable = false) => Task.WhenAll(Enumerable.Range(0, Workers)
        .Select(_ => Task.Factory
            .StartNew(() => WorkAsync(jobs, expectsUnreadable), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .Unwrap()));

    private static async Task<List<int>> WorkAsync(IJobs jobs, bool expectsUnreadable)
    {
        List<int> ranks = [];
        try
        {
            while (await jobs.DeleteByQueueOrderByRankAsync("mail") is { } job)
            {
                ranks.Add(job.Rank);
            }
        }
        catch (MappingException) when (expectsUnreadable)
        {
            return ranks;
        }

        Assert.That(expectsUnreadable, Is.False, "The worker passed the unreadable row");
        return ranks;
    }

    private sealed class DeletedIds : IEntityListener<Job>
    {
        public ConcurrentQueue<int> Ids { get; } = [];

        public ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken cancellationToken)
        {
            if (count > 0)
            {
                Ids.Enqueue(filter["_id"].AsInt32);
            }

            return default;
        }
    }
}
