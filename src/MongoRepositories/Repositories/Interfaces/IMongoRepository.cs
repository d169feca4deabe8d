using MongoDB.Driver;

namespace MongoRepositories;

/// <summary>All that a repository can do. Extend it, and add methods whose names are their queries.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <typeparam name="TId">The type of its id.</typeparam>
public interface IMongoRepository<T, TId> : IPagingAndSortingRepository<T, TId>, IQueryByExampleExecutor<T>, IPredicateExecutor<T>
    where T : class
{
    /// <summary>Inserts a new entity. An id that is taken is a <see cref="DuplicateKeyException"/>.</summary>
    Task<T> InsertAsync(T entity, CancellationToken cancellationToken = default);

    /// <summary>Inserts a new entity. An id that is taken is a <see cref="DuplicateKeyException"/>.</summary>
    T Insert(T entity);

    /// <summary>Inserts new entities in one bulk write. If some fail, <see cref="DataAccessException.Batch"/> tells which.</summary>
    Task<IReadOnlyList<T>> InsertAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default);

    /// <summary>Inserts new entities in one bulk write. If some fail, <see cref="DataAccessException.Batch"/> tells which.</summary>
    IReadOnlyList<T> InsertAll(IEnumerable<T> entities);

    /// <summary>Saves an entity so that its document holds only what the entity has, even where <c>Save</c> keeps the rest.</summary>
    Task<T> ReplaceAsync(T entity, CancellationToken cancellationToken = default) => SaveAsync(entity, cancellationToken);

    /// <summary>Saves an entity so that its document holds only what the entity has, even where <c>Save</c> keeps the rest.</summary>
    T Replace(T entity) => Save(entity);

    /// <summary>Updates an entity atomically, and returns its new state; null if it is not there.</summary>
    Task<T?> UpdateByIdAsync(TId id, UpdateDefinition<T> update, CancellationToken cancellationToken = default);

    /// <summary>Updates an entity atomically, and returns its new state; null if it is not there.</summary>
    T? UpdateById(TId id, UpdateDefinition<T> update);

    /// <summary>Sets the members that are not null in a DTO, anonymous object or JSON, and returns the new state, or null.</summary>
    Task<T?> PatchAsync(TId id, object changes, CancellationToken cancellationToken = default);

    /// <summary>Sets the members that are not null in a DTO, anonymous object or JSON, and returns the new state, or null.</summary>
    T? Patch(TId id, object changes);
}
