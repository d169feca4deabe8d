namespace MongoRepositories;

/// <summary>Manages the events that the outbox has given up on, of all tenants. <c>UseOutbox</c> registers it.</summary>
public interface IMongoOutbox
{
    /// <summary>Lists parked events, those that were raised first at the start.</summary>
    /// <param name="limit">The most to list.</param>
    /// <param name="cancellationToken">Cancels the call.</param>
    Task<IReadOnlyList<ParkedEvent>> ListParkedAsync(int limit = 100, CancellationToken cancellationToken = default);

    /// <summary>Gives a parked event all its attempts again. Returns false if no such event is parked.</summary>
    Task<bool> RetryAsync(Guid eventId, CancellationToken cancellationToken = default);

    /// <summary>Deletes a parked event, so that its entity's later events go on. Returns false if no such event is parked.</summary>
    Task<bool> DiscardAsync(Guid eventId, CancellationToken cancellationToken = default);
}
