using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.IntegrationTests.Growth;
using MongoRepositories.IntegrationTests.Listeners;

namespace MongoRepositories.IntegrationTests.Customizing;

/// <summary>What custom code does to the thread and the flow that call it.</summary>
// One test counts what its execution context can reach, which includes the tests that run beside it.
[NonParallelizable]
public class CallerTests : DatabaseTest
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    [Test]
    public async Task A_blocking_call_with_a_listener_that_waits_does_not_need_its_callers_thread([Values] bool hasContext)
    {
        List<string> log = [];
        var services = new ServiceCollection().AddSingleton<IEntityListener<Tag>>(new Recorder<Tag>(log)).BuildServiceProvider();
        var tags = new MongoRepositoryFactory(Database, null, services).Create<ITags>();
        var oneAtATime = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;

        await Task.Factory.StartNew(Save, default, TaskCreationOptions.None, hasContext ? TaskScheduler.Default : oneAtATime)
            .WaitAsync(Patience);

        Assert.That(log, Is.EqualTo(["BeforeConvert", "BeforeSave", "AfterSave"]));

        void Save()
        {
            SynchronizationContext.SetSynchronizationContext(hasContext ? new BusyContext() : null);
            tags.Save(new(1, "a"));
            SynchronizationContext.SetSynchronizationContext(null);
        }
    }

    [Test]
    public void A_method_without_query_filters_leaves_nothing_in_its_callers_flow()
    {
        var factory = new MongoRepositoryFactory(Database);
        factory.Create<INotes>().CountEveryByText("a");
        var before = Flags();

        for (var turn = 0; turn < 5; turn++)
        {
            factory.Create<INotes>().CountEveryByText("a");
        }

        Assert.That(Flags(), Is.EqualTo(before));

        static int Flags() => Reachable.From(ExecutionContext.Capture()).Count(held => held.GetType().Name == typeof(AsyncLocal<>).Name);
    }

    [Test]
    public async Task First_calls_at_the_same_time_share_one_interceptor()
    {
        var gate = new Gate();
        var services = new ServiceCollection().AddSingleton(gate).BuildServiceProvider();
        var tags = new MongoRepositoryFactory(Database, mongo => mongo.AddInterceptor<Numbering>(), services).Create<ITags>();

        var overtaken = Task.Run(() => tags.CountAsync());
        await gate.Reached.Task.WaitAsync(Patience);
        var first = await tags.CountAsync();
        gate.Opened.SetResult();

        Assert.That((first, await overtaken), Is.EqualTo((1L, 2L)));
    }

    public sealed class Gate
    {
        public TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Opened { get; } = new();
    }

    /// <summary>Answers each call with its number. The first one that is made waits at the gate.</summary>
    public sealed class Numbering : IRepositoryInterceptor
    {
        private long _calls;

        public Numbering(Gate gate)
        {
            if (gate.Reached.TrySetResult())
            {
                gate.Opened.Task.Wait(Patience);
            }
        }

        public ValueTask<object> InterceptAsync(RepositoryCall call, Func<ValueTask<object>> proceed) =>
            new(Interlocked.Increment(ref _calls));
    }

    /// <summary>Never gets to what is posted, like a UI thread that is blocked.</summary>
    private sealed class BusyContext : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object state)
        {
        }
    }
}
