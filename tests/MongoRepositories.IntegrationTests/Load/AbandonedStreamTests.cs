using System.Collections.Concurrent;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Load;

public class AbandonedStreamTests : DatabaseTest
{
    private const int Readers = 300;

    [Test]
    public async Task Streams_that_are_left_early_close_their_cursors_without_blocking_the_thread_pool([Values] bool isLinq)
    {
        Store("job", Enumerable.Range(1, 110).Select(id => $"{{ _id: {id}, rank: {id}, queue: 'mail' }}"));
        var closedOnPool = new ConcurrentQueue<bool>();
        using var client = new OwnClient(ConnectionString, settings =>
        {
            settings.MaxConnectionPoolSize = 10;
            settings.ClusterConfigurator = cluster => cluster.Subscribe<CommandStartedEvent>(started =>
            {
                if (started.CommandName == "killCursors")
                {
                    closedOnPool.Enqueue(Thread.CurrentThread.IsThreadPoolThread);
                }
            });
        });
        var jobs = new MongoRepositoryFactory(client.Database).Create<IJobs>();

        var firsts = await Task.WhenAll(Enumerable.Range(0, Readers).Select(_ =>
            (isLinq ? jobs.AsQueryable().ToAsyncEnumerable() : jobs.StreamByQueue("mail")).FirstAsync().AsTask()));

        Assert.That(firsts.Select(job => job.Id), Has.All.EqualTo(1));
        LeakWatch.Eventually(() => new LeakWatch(Database).OpenCursors, 0, "Cursors left on the server");
        Assert.That(closedOnPool, Has.Count.EqualTo(Readers).And.All.False);
    }
}
