using MongoDB.Driver;

namespace MongoRepositories;

/// <summary>Says where an outbox keeps domain events, and how it delivers them.</summary>
public sealed class OutboxOptions
{
    private const int LongestName = 64;

    private static readonly TimeSpan Shortest = TimeSpan.FromMilliseconds(1), Longest = TimeSpan.FromDays(30);

    /// <summary>The wait after an event's first failed attempt. It doubles with each further one. The default is 1 second.</summary>
    public TimeSpan RetryDelay { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>The wait at which the doubling stops. The default is 5 minutes.</summary>
    public TimeSpan MaxRetryDelay { get; set; } = TimeSpan.FromMinutes(5);

    /// <summary>How often an event is tried before it is parked. The default is 10.</summary>
    public int MaxAttempts { get; set; } = 10;

    /// <summary>How many entities' events an instance handles at once. The default is 8.</summary>
    public int MaxConcurrency { get; set; } = 8;

    /// <summary>How often an idle instance looks for events that other instances have stored. The default is 1 second.</summary>
    public TimeSpan PollInterval { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// How long other instances wait for one that has crashed in a handler. A running instance renews its lease, so this does not limit
    /// a handler. The default is 30 seconds.
    /// </summary>
    public TimeSpan LeaseDuration { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>Whether this process delivers events, as well as storing them. The default is true.</summary>
    public bool DeliversEvents { get; set; } = true;

    /// <summary>Sets this outbox apart from that of another application or registration in the same database.</summary>
    public string? Name { get; set; }

    /// <summary>
    /// Gives the database that holds the outbox, and is asked once, outside any request. With a database for each tenant, it must be one of
    /// the same client. The default is the registration's database.
    /// </summary>
    public Func<IServiceProvider, IMongoDatabase>? Database { get; set; }

    /// <summary>Is given each delivery's scope before the handlers are resolved, to set up services that a request would.</summary>
    public Action<IServiceProvider, IOutboxDelivery>? PrepareScope { get; set; }

    internal string EventsCollection => Name is null ? "mongoRepositories.outbox" : $"mongoRepositories.outbox.{Name}";

    internal string QueuesCollection => Name is null ? "mongoRepositories.outboxQueues" : $"mongoRepositories.outboxQueues.{Name}";

    internal IEnumerable<string> Problems => new[]
    {
        Within(RetryDelay, TimeSpan.Zero, nameof(RetryDelay)),
        Within(MaxRetryDelay, TimeSpan.Zero, nameof(MaxRetryDelay)),
        Within(PollInterval, Shortest, nameof(PollInterval)),
        Within(LeaseDuration, TimeSpan.FromMilliseconds(100), nameof(LeaseDuration)),
        Positive(MaxAttempts, nameof(MaxAttempts)),
        Positive(MaxConcurrency, nameof(MaxConcurrency)),
        Name is null || IsPlain(Name) ? null : $"OutboxOptions.Name must be 1 to {LongestName} ASCII letters, digits, '-' or '_'.",
    }.OfType<string>();

    internal TimeSpan DelayAfter(int attempt)
    {
        var doubled = RetryDelay.TotalMilliseconds * Math.Pow(2, Math.Min(attempt - 1, 62));
        var longest = MaxRetryDelay > RetryDelay ? MaxRetryDelay : RetryDelay;
        return TimeSpan.FromMilliseconds(Math.Min(doubled, longest.TotalMilliseconds));
    }

    private static bool IsPlain(string name) =>
        name.Length is > 0 and <= LongestName && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');

    private static string? Within(TimeSpan value, TimeSpan least, string option) => value >= least && value <= Longest
        ? null
        : $"OutboxOptions.{option} must be from {least.TotalMilliseconds} ms to {Longest.Days} days.";

    private static string? Positive(int value, string option) => value > 0 ? null : $"OutboxOptions.{option} must be at least 1.";
}
