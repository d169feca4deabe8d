namespace MongoRepositories;

/// <summary>Receives the events of a saved or deleted entity; in a transaction, after the commit. Register it as a service.</summary>
/// <typeparam name="TEvent">An event class, a base class of events, or an interface that they implement.</typeparam>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1711", Justification = "The name that domain-driven design gives it.")]
public interface IDomainEventHandler<in TEvent>
{
    /// <summary>
    /// Handles one event. An exception reaches the caller, although the write stands. Saving the same object again goes on from here.
    /// </summary>
    ValueTask HandleAsync(TEvent domainEvent, CancellationToken cancellationToken);
}
