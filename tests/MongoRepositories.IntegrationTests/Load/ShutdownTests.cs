using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Load;

/// <summary>Disposes a container that made its own client, while that client is in use.</summary>
public class ShutdownTests(Way way) : BothWaysTest(way)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private ServerProxy _proxy;
    private LeakWatch _leaks;
    private ServiceProvider _app;
    private IJobs _jobs;
    private IMongoTransactions _transactions;

    [SetUp]
    public void Start()
    {
        Store("job", Enumerable.Range(1, 110).Select(id => $"{{ _id: {id}, rank: 0, queue: 'mail' }}"));
        (_proxy, _leaks) = (new(ConnectionString), new(Database));
        _app = new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.AddRepository<IJobs>().UseConnectionString(ConnectionString, settings =>
            {
                (settings.Server, settings.ReplicaSetName, settings.DirectConnection) = (_proxy.Settings.Server, null, true);
                (settings.ServerMonitoringMode, settings.MaxConnectionPoolSize) = (_proxy.Settings.ServerMonitoringMode, 2);
                _leaks.Watch(settings);
            }))
            .BuildServiceProvider();
        (_jobs, _transactions) = (Resolve<IJobs>(_app), _app.GetRequiredService<IMongoTransactions>());
    }

    [TearDown]
    public void Stop()
    {
        _proxy.Resume();
        _app.Dispose();
        _proxy.Dispose();
    }

    [Test]
    public async Task Calls_that_wait_for_a_stalled_server_or_for_a_connection_end_with_an_error()
    {
        using var neverCancelled = new CancellationTokenSource();
        await _jobs.CountAsync();
        _proxy.Stall();
        List<Task> calls =
        [
            .. Enumerable.Range(1, 4).Select(id => OnOwnThread(() => _jobs.FindByIdAsync(id))),
            .. Enumerable.Range(1, 4).Select(id => OnOwnThread(() => _jobs.SaveAsync(new(id, 1), neverCancelled.Token))),
            OnOwnThread(() => InTransactionAsync(_transactions, () => _jobs.DeleteByIdAsync(9))),
        ];
        LeakWatch.Eventually(() => _leaks.Waiting, calls.Count - 1, "Calls without a connection");

        var disposing = OnOwnThread(() => _app.DisposeAsync().AsTask());

        var errors = calls.ConvertAll(call => Assert.ThrowsAsync<DataAccessResourceException>(() => call.WaitAsync(Patience)));
        Assert.That(errors.Select(error => error.Message), Has.All.Contains("container was disposed"));
        Assert.That(errors.Select(error => error.IsTransient), Has.All.False);
        _proxy.Resume();
        await disposing.WaitAsync(Patience);
    }

    [Test]
    public async Task A_transaction_whose_work_does_not_return_is_aborted([Values] bool containerHoldsClient)
    {
        if (containerHoldsClient)
        {
            _app.GetRequiredService<IMongoClient>();
        }

        var (work, goOn) = await OpenTransactionAsync();

        await _app.DisposeAsync();

        LeakWatch.Eventually(() => _leaks.OpenTransactions, 0, "Transactions left on the server");
        goOn.SetResult();
        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => work.WaitAsync(Patience));
        Assert.That(error.Message, Does.Contain("was aborted"));
        Assert.That(Stored("job")[0]["rank"].AsInt32, Is.Zero);
    }

    [Test]
    public async Task A_transaction_that_is_about_to_finish_is_committed()
    {
        var (work, goOn) = await OpenTransactionAsync();
        var jobs = _app.GetRequiredService<IJobs>();

        var disposing = OnOwnThread(() => _app.DisposeAsync().AsTask());
        Assert.Throws<ObjectDisposedException>(() => SpinWait.SpinUntil(() => jobs.Count() == 0, Patience));
        goOn.SetResult();

        await Task.WhenAll(work, disposing).WaitAsync(Patience);
        Assert.That(Stored("job")[0]["rank"].AsInt32, Is.EqualTo(7));
    }

    [Test]
    public async Task Streams_and_cursors_that_are_still_open_are_closed()
    {
        var jobs = _app.GetRequiredService<IJobs>();
        await using var stream = jobs.StreamByQueue("mail").GetAsyncEnumerator();
        await stream.MoveNextAsync();
        using var cursor = await jobs.AsQueryable().ToCursorAsync();
        Assert.That(_leaks.OpenCursors, Is.EqualTo(2));

        await _app.DisposeAsync();

        LeakWatch.Eventually(() => _leaks.OpenCursors, 0, "Cursors left on the server");
        await stream.MoveNextAsync();
        Assert.ThrowsAsync<ObjectDisposedException>(() => stream.MoveNextAsync().AsTask());
    }

    [Test]
    public async Task A_later_call_is_refused_and_writes_nothing()
    {
        await _app.DisposeAsync();

        Assert.ThrowsAsync<ObjectDisposedException>(() => _jobs.DeleteAllAsync());
        Assert.ThrowsAsync<ObjectDisposedException>(() => InTransactionAsync(_transactions, () => _jobs.DeleteAllAsync()));
        Assert.That(Stored("job"), Has.Count.EqualTo(110));
    }

    [Test]
    public void A_call_that_its_caller_cancels_names_the_callers_token()
    {
        using var source = new CancellationTokenSource();
        _proxy.Stall();
        var call = OnOwnThread(() => _app.GetRequiredService<IJobs>().CountAsync(source.Token));
        source.CancelAfter(50);

        var error = Assert.CatchAsync<OperationCanceledException>(() => call.WaitAsync(Patience));

        Assert.That(error.CancellationToken, Is.EqualTo(source.Token));
    }

    private static Task OnOwnThread(Func<Task> call) =>
        Task.Factory.StartNew(call, default, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();

    private async Task<(Task Work, TaskCompletionSource GoOn)> OpenTransactionAsync()
    {
        TaskCompletionSource written = new(TaskCreationOptions.RunContinuationsAsynchronously), goOn = new();
        var work = OnOwnThread(() => InTransactionAsync(_transactions, async () =>
        {
            await _jobs.SaveAsync(new(1, 7));
            written.SetResult();
            await goOn.Task;
        }));
        await written.Task.WaitAsync(Patience);
        Assert.That(_leaks.OpenTransactions, Is.EqualTo(1));
        return (work, goOn);
    }
}
