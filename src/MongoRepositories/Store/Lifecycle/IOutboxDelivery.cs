namespace MongoRepositories;

/// <summary>Describes the event that the outbox is delivering. A handler gets it from its scope.</summary>
public interface IOutboxDelivery
{
    /// <summary>Is the same each time that this event is delivered, so a handler can skip one that it has seen.</summary>
    Guid EventId { get; }

    /// <summary>Counts from 1, and starts again when a parked event is retried.</summary>
    int Attempt { get; }

    /// <summary>The database of the entity that raised the event.</summary>
    string DatabaseName { get; }

    /// <summary>The collection of the entity that raised the event.</summary>
    string CollectionName { get; }

    /// <summary>The tenant of the entity that raised the event, or the type's default if the entity has no <c>[TenantId]</c>.</summary>
    /// <typeparam name="TTenant">The type of a tenant's id.</typeparam>
    TTenant? GetTenant<TTenant>();
}
