namespace MongoRepositories.Outbox;

internal sealed class ParkedEvents(RegisteredOutbox outbox) : IMongoOutbox
{
    public async Task<IReadOnlyList<ParkedEvent>> ListParkedAsync(int limit = 100, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(limit);
        var parked = await outbox.Queues(nameof(ListParkedAsync), cancellationToken).ParkedAsync(limit).ConfigureAwait(false);
        return parked.ConvertAll(queue => new ParkedEvent
        {
            Id = queue.EventId!.Value,
            EventType = queue.EventType,
            DatabaseName = queue.Entity.Database ?? outbox.Home.Database.DatabaseNamespace.DatabaseName,
            CollectionName = queue.Entity.Collection,
            EntityId = queue.Entity.Id,
            Attempts = queue.Attempts,
            Error = queue.Error,
        });
    }

    public async Task<bool> RetryAsync(Guid eventId, CancellationToken cancellationToken = default)
    {
        var wasParked = await outbox.Queues(nameof(RetryAsync), cancellationToken).UnparkAsync(eventId).ConfigureAwait(false);
        outbox.Wake();
        return wasParked;
    }

    // After a crash between the two writes, the event is still listed, and either call sets its entity going.
    public async Task<bool> DiscardAsync(Guid eventId, CancellationToken cancellationToken = default)
    {
        var queues = outbox.Queues(nameof(DiscardAsync), cancellationToken);
        if (!await queues.IsParkedAsync(eventId).ConfigureAwait(false))
        {
            return false;
        }

        await outbox.Events(nameof(DiscardAsync), cancellationToken).DeleteAsync(eventId).ConfigureAwait(false);
        await queues.UnparkAsync(eventId).ConfigureAwait(false);
        outbox.Wake();
        return true;
    }
}
