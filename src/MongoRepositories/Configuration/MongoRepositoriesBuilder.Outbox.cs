namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    internal OutboxOptions? Outbox { get; private set; }

    /// <summary>
    /// Stores domain events with the write that raised them. A hosted service hands them to their handlers at least once, in order for
    /// each entity. The server must be a replica set or a sharded cluster.
    /// </summary>
    public MongoRepositoriesBuilder UseOutbox(Action<OutboxOptions>? configure = null)
    {
        Outbox ??= new();
        configure?.Invoke(Outbox);
        Problems.AddRange(Outbox.Problems.Except(Problems).ToList());
        return this;
    }
}
