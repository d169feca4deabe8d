using MongoDB.Driver;

namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>The changes of the matching documents, without end. The stream opens when enumeration starts.</summary>
    /// <param name="filter">What a document must meet after an insert or an update, or before a delete.</param>
    /// <param name="after">Where to start; null for the moment at which the stream opens.</param>
    /// <param name="onProgress">Gets the position when the stream has opened, and whenever it has moved on without a change.</param>
    /// <param name="cancellationToken">Ends the watch.</param>
    /// <exception cref="ChangeStreamException">The watch cannot go on. After an outage or an election, it goes on by itself.</exception>
    IAsyncEnumerable<EntityChange<T>> WatchAsync<T>(
        FilterDefinition<T> filter,
        ChangePosition? after = null,
        Func<ChangePosition, Task>? onProgress = null,
        CancellationToken cancellationToken = default)
        where T : class => throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.WatchAsync.");

    /// <summary>The position after every change of the collection so far. Take it before you load the state that a watch updates.</summary>
    Task<ChangePosition> GetChangePositionAsync<T>(CancellationToken cancellationToken = default)
        where T : class => throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.GetChangePositionAsync.");
}
