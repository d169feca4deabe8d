namespace MongoRepositories.Store;

/// <summary>Keeps domain events with the write that raised them, in place of publishing them.</summary>
internal interface IEventStore
{
    /// <summary>Converts the events of entities that are about to be written; null if they have none.</summary>
    IPendingEvents? Collect(EntityStore store, IEnumerable<EventOwner> owners);
}

/// <summary>Converted events that wait for their write.</summary>
internal interface IPendingEvents
{
    /// <summary>Does what cannot be done in a transaction.</summary>
    ValueTask PrepareAsync();

    /// <summary>Is for a write that has changed an entity, which an event may hold.</summary>
    void ConvertAgain();

    /// <summary>Stores the events of the written owners, by their index, in the current transaction. Its commit clears them.</summary>
    ValueTask StoreAsync(Func<int, bool> isWritten);
}

/// <summary>An entity that may have events.</summary>
/// <param name="Entity">What is written.</param>
/// <param name="Given">What the caller passed, of which <paramref name="Entity"/> may be a copy.</param>
internal readonly record struct EventOwner(object Entity, object Given)
{
    /// <summary>The objects whose events are cleared.</summary>
    public List<object> Holders => !ReferenceEquals(Entity, Given) && Given.GetType() == Entity.GetType() ? [Entity, Given] : [Entity];
}
