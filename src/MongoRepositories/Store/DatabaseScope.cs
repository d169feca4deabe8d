using System.Collections.Concurrent;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>One document of a class. The collection is null unless each call chooses it.</summary>
internal readonly record struct OmissionKey(DocumentModel Model, object Id, string? Collection);

/// <summary>The database and the services of one resolved repository or template.</summary>
internal sealed class DatabaseScope(
    RegistrationRuntime runtime,
    IServiceProvider services,
    IMongoDatabase database,
    Action<Command>? dryRun = null,
    ClientLifetime? lifetime = null,
    Func<CancellationToken>? fence = null)
{
    // A scope can last as long as its program.
    private const int MostLatestOmissions = 10_000;

    private ConcurrentDictionary<OmissionKey, Omission>? _latestOmissions;
    private int _omissionCount;

    // None is null, as a flow keeps every other value: a worker's loop would collect one for each repository that it has resolved.
    private AsyncLocal<IgnoredFilters?>? _ignored;

    public RegistrationRuntime Runtime => runtime;

    public EntityModels Entities => runtime.Entities;

    public IServiceProvider Services => services;

    public DatabaseHandle Handle { get; } =
        new(database, runtime.Log, runtime.Collections) { DryRun = dryRun, Closer = runtime.Closer, Lifetime = lifetime, Fence = fence };

    public IMongoDatabase Database => Handle.Database;

    /// <summary>The query filters that are off for the calls that the current flow makes through this scope.</summary>
    public IgnoredFilters Ignored
    {
        get => _ignored?.Value ?? IgnoredFilters.None;
        set => LazyInitializer.EnsureInitialized(ref _ignored).Value = value == IgnoredFilters.None ? null : value;
    }

    /// <summary>What the last load of a record lacked, by its id, for the copies that <c>with</c> makes of it.</summary>
    public ConcurrentDictionary<OmissionKey, Omission>? LatestOmissions => _latestOmissions;

    public void RememberLatest(OmissionKey key, Omission omission)
    {
        var latest = LazyInitializer.EnsureInitialized(ref _latestOmissions);
        if (Interlocked.Increment(ref _omissionCount) % MostLatestOmissions == 0 && latest.Count > MostLatestOmissions)
        {
            latest.Clear();
        }

        latest[key] = omission;
    }

    /// <summary>Starts a call. The method is its name in the log.</summary>
    public CallContext Begin(string method, CancellationToken token, IgnoredFilters? alsoIgnored = null) =>
        new(this, new(Handle, method, token), Ignored.And(alsoIgnored ?? IgnoredFilters.None));
}
