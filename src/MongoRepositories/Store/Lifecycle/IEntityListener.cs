using MongoDB.Bson;

namespace MongoRepositories;

/// <summary>Is told of the entities of a type as they are saved, loaded and deleted. Register it as a service of any lifetime.</summary>
/// <typeparam name="T">An entity, a base class of entities, or an interface that they implement.</typeparam>
public interface IEntityListener<T>
    where T : class
{
    /// <summary>Runs before an entity gets its id, version and audit fields. Returns the entity to save, which may be another.</summary>
    ValueTask<T> BeforeConvertAsync(T entity, CancellationToken cancellationToken) => new(entity);

    /// <summary>Runs before the write. Changes to the document are stored, but its id and version must stay as they are.</summary>
    ValueTask BeforeSaveAsync(T entity, BsonDocument document, CancellationToken cancellationToken) => default;

    /// <summary>Runs after the write. In a transaction, that is before the commit.</summary>
    ValueTask AfterSaveAsync(T entity, CancellationToken cancellationToken) => default;

    /// <summary>Runs before a document becomes an entity, and may change it.</summary>
    ValueTask AfterLoadAsync(BsonDocument document, CancellationToken cancellationToken) => default;

    /// <summary>Runs when an entity has been read, with its references. Returns the entity to give the caller.</summary>
    ValueTask<T> AfterConvertAsync(T entity, CancellationToken cancellationToken) => new(entity);

    /// <summary>Runs before the matches of a filter are deleted. Throw to prevent that.</summary>
    ValueTask BeforeDeleteAsync(BsonDocument filter, CancellationToken cancellationToken) => default;

    /// <summary>Runs after the matches of a filter were deleted, with their number.</summary>
    ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken cancellationToken) => default;
}
