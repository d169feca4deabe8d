using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Faults;

public class Crate
{
    public string Id { get; set; }
    [Indexed] public int Weight { get; set; }
    [Version] public int Version { get; set; }
}

public interface ICrates : IMongoRepository<Crate, string>
{
    [QueryOptions(BatchSize = 2)]
    List<Crate> FindByWeightGreaterThanOrderByWeight(int weight, CancellationToken token);

    [QueryOptions(BatchSize = 2)]
    Task<List<Crate>> FindByWeightGreaterThanOrderByWeightAsync(int weight, CancellationToken token);

    [QueryOptions(BatchSize = 2)]
    IAsyncEnumerable<Crate> StreamByWeightGreaterThanOrderByWeight(int weight, CancellationToken token);
}

/// <summary>
/// Crates a to g, weighing 1 to 7, behind a proxy. Each test ends by checking that the next call works and that nothing has leaked.
/// </summary>
public abstract class FaultTest(Way way) : BothWaysTest(way)
{
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private MongoRepositoryFactory _factory;
    private ICrates _crates;

    protected ServerProxy Proxy { get; private set; }

    protected LeakWatch Leaks { get; private set; }

    protected IMongoDatabase Proxied => Proxy.Client.GetDatabase(Database.DatabaseNamespace.DatabaseName);

    protected MongoRepositoryFactory ProxiedFactory => _factory ??= new(Proxied);

    protected ICrates Crates => _crates ??= Twin(Awaited);

    private ICrates Awaited => ProxiedFactory.Create<ICrates>();

    [SetUp]
    public void Arrange()
    {
        Store("abcdefg".Select((id, index) => $"{{ _id: '{id}', weight: {index + 1}, version: 1 }}"));
        (_factory, _crates, Leaks, Proxy) = (null, null, new(Database), new(ConnectionString));

        // Frequent heartbeats find the server again without half a second's wait.
        Proxy.Settings.HeartbeatInterval = TimeSpan.FromMilliseconds(20);
        Leaks.Watch(Proxy.Settings);
    }

    [TearDown]
    public async Task CheckRecovery()
    {
        using var proxy = Proxy;
        proxy.Resume();
        AwaitServer();
        var next = await Crates.SaveAsync(new Crate { Weight = 99 });
        Assert.That((await Crates.FindByIdAsync(next.Id)).Weight, Is.EqualTo(99));
        Leaks.AssertNothingIsLeft(proxy.Client);
        LeakWatch.Eventually(() => proxy.OpenConnections, 0, "Sockets left open");
    }

    /// <summary>Waits on the driver, for a test whose own timeouts are too short to wait for a server.</summary>
    protected void AwaitServer() => LeakWatch.Eventually(
        () => Proxy.Client.Cluster.Description.State, MongoDB.Driver.Core.Clusters.ClusterState.Connected, "The server");

    protected static DataAccessResourceException Lost(Func<Task> call)
    {
        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => Task.Run(call).WaitAsync(Patience));
        Assert.That(error.IsTransient, Is.True);
        return error;
    }

    /// <summary>Starts a call, and cancels it at the given moment.</summary>
    protected static async Task CancelledAsync(Task moment, Func<CancellationToken, Task> call)
    {
        using var source = new CancellationTokenSource();
        var running = Task.Run(() => call(source.Token));
        await moment.WaitAsync(Patience);
        await source.CancelAsync();
        Assert.CatchAsync<OperationCanceledException>(() => running.WaitAsync(Patience));
    }

    protected async Task<List<Crate>> ListAsync(CancellationToken token = default) => IsBlocking
        ? Crates.FindByWeightGreaterThanOrderByWeight(0, token)
        : await Awaited.FindByWeightGreaterThanOrderByWeightAsync(0, token);

    protected Task InTransactionAsync(Func<Task> work) => InTransactionAsync(ProxiedFactory.Transactions, work);

    protected void Store(IEnumerable<string> crates) => Store("crate", crates);

    protected List<BsonDocument> Stored() => Stored("crate");

    /// <summary>As the plain driver sees it; null if it is not stored.</summary>
    protected (int Weight, int Version)? StoredCrate(string id) =>
        Stored().Find(crate => crate["_id"].ToString() == id) is BsonDocument found
            ? (found["weight"].AsInt32, found["version"].AsInt32)
            : null;
}
