using System.Threading.Channels;
using MongoDB.Driver;

namespace MongoRepositories.Outbox;

/// <summary>The outbox of one registration in one container or factory.</summary>
/// <param name="runtime">The registration.</param>
/// <param name="options">Its options.</param>
/// <param name="types">The classes that it can deliver.</param>
/// <param name="openHome">Finds the database that holds it.</param>
internal sealed class RegisteredOutbox(RegistrationRuntime runtime, OutboxOptions options, EventTypes types, Func<DatabaseHandle> openHome)
    : IEventStore
{
    private readonly Channel<bool> _wakeUps =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public RegistrationRuntime Runtime => runtime;

    public OutboxOptions Options => options;

    public EventTypes Types => types;

    public OutboxSetup Setup { get; } = new(options);

    /// <summary>The database that holds it, with the application's settings.</summary>
    public DatabaseHandle Home => field ??= openHome();

    // An election must not take back a step that a later one builds on.
    private DatabaseHandle Durable => field ??= new(
        Home.Database.WithWriteConcern(WriteConcern.WMajority).WithReadConcern(ReadConcern.Local)
            .WithReadPreference(ReadPreference.Primary),
        runtime.Log,
        [])
    { Closer = runtime.Closer, Lifetime = Home.Lifetime, Owner = nameof(IMongoOutbox) };

    public CommandRunner Runner(string method, CancellationToken token) => new(Durable, method, token);

    public EventCollection Events(string method, CancellationToken token) => new(Runner(method, token), options.EventsCollection);

    public QueueCollection Queues(string method, CancellationToken token) => new(Runner(method, token), options.QueuesCollection);

    public IPendingEvents? Collect(EntityStore store, IEnumerable<EventOwner> owners) => PendingEvents.Of(this, store, owners);

    /// <summary>Tells this process's dispatcher that there may be work.</summary>
    public void Wake() => _wakeUps.Writer.TryWrite(true);

    /// <summary>Returns at once if <see cref="Wake"/> has been called since it last returned.</summary>
    public async Task SleepAsync(TimeSpan longest, CancellationToken token)
    {
        using var alarm = CancellationTokenSource.CreateLinkedTokenSource(token);
        alarm.CancelAfter(longest);
        Task woken = _wakeUps.Reader.ReadAsync(alarm.Token).AsTask();
        await woken.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
    }
}
