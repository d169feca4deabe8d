namespace MongoRepositories;

/// <summary>Creates, reads, updates and deletes entities.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <typeparam name="TId">The type of its id.</typeparam>
public interface ICrudRepository<T, TId> : IRepository<T, TId>
    where T : class
{
    /// <summary>Inserts an entity, or writes it to its document. Returns it, or its copy, with id, version and audit fields.</summary>
    Task<T> SaveAsync(T entity, CancellationToken cancellationToken = default);

    /// <summary>Inserts an entity, or writes it to its document. Returns it, or its copy, with id, version and audit fields.</summary>
    T Save(T entity);

    /// <summary>Saves entities in one bulk write. If some fail, <see cref="DataAccessException.Batch"/> tells which.</summary>
    Task<IReadOnlyList<T>> SaveAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default);

    /// <summary>Saves entities in one bulk write. If some fail, <see cref="DataAccessException.Batch"/> tells which.</summary>
    IReadOnlyList<T> SaveAll(IEnumerable<T> entities);

    /// <summary>The entity with this id, or null.</summary>
    Task<T?> FindByIdAsync(TId id, CancellationToken cancellationToken = default);

    /// <summary>The entity with this id, or null.</summary>
    T? FindById(TId id);

    /// <summary>Whether there is an entity with this id.</summary>
    Task<bool> ExistsByIdAsync(TId id, CancellationToken cancellationToken = default);

    /// <summary>Whether there is an entity with this id.</summary>
    bool ExistsById(TId id);

    /// <summary>Every entity.</summary>
    Task<IReadOnlyList<T>> FindAllAsync(CancellationToken cancellationToken = default);

    /// <summary>Every entity.</summary>
    IReadOnlyList<T> FindAll();

    /// <summary>The entities with these ids, each once and in no set order. Unknown ids are skipped.</summary>
    Task<IReadOnlyList<T>> FindAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default);

    /// <summary>The entities with these ids, each once and in no set order. Unknown ids are skipped.</summary>
    IReadOnlyList<T> FindAllById(IEnumerable<TId> ids);

    /// <summary>The number of entities.</summary>
    Task<long> CountAsync(CancellationToken cancellationToken = default);

    /// <summary>The number of entities.</summary>
    long Count();

    /// <summary>Deletes the entity with this id, whatever its version. False if it was not there.</summary>
    Task<bool> DeleteByIdAsync(TId id, CancellationToken cancellationToken = default);

    /// <summary>Deletes the entity with this id, whatever its version. False if it was not there.</summary>
    bool DeleteById(TId id);

    /// <summary>Deletes an entity, checking its version if it has one.</summary>
    Task DeleteAsync(T entity, CancellationToken cancellationToken = default);

    /// <summary>Deletes an entity, checking its version if it has one.</summary>
    void Delete(T entity);

    /// <summary>Deletes the entities with these ids, and returns their number.</summary>
    Task<long> DeleteAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default);

    /// <summary>Deletes the entities with these ids, and returns their number.</summary>
    long DeleteAllById(IEnumerable<TId> ids);

    /// <summary>Deletes entities, checking their versions if they have them.</summary>
    Task DeleteAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default);

    /// <summary>Deletes entities, checking their versions if they have them.</summary>
    void DeleteAll(IEnumerable<T> entities);

    /// <summary>Deletes every entity, and returns their number. The collection and its indexes stay.</summary>
    Task<long> DeleteAllAsync(CancellationToken cancellationToken = default);

    /// <summary>Deletes every entity, and returns their number. The collection and its indexes stay.</summary>
    long DeleteAll();
}
