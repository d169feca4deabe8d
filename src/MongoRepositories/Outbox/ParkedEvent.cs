using MongoDB.Bson;

namespace MongoRepositories;

/// <summary>An event that has failed as often as <see cref="OutboxOptions.MaxAttempts"/> allows.</summary>
public sealed class ParkedEvent
{
    /// <summary>The <see cref="IOutboxDelivery.EventId"/> that its handlers were given.</summary>
    public required Guid Id { get; init; }

    /// <summary>The stored name of its class.</summary>
    public required string EventType { get; init; }

    /// <summary>The database of the entity that raised it.</summary>
    public required string DatabaseName { get; init; }

    /// <summary>The collection of the entity that raised it.</summary>
    public required string CollectionName { get; init; }

    /// <summary>The id of the entity that raised it, as that is stored.</summary>
    public required BsonValue EntityId { get; init; }

    /// <summary>How often it was tried.</summary>
    public required int Attempts { get; init; }

    /// <summary>Why the last attempt failed: the exception's type and message, which may contain data.</summary>
    public required string Error { get; init; }
}
