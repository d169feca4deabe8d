namespace MongoRepositories;

/// <summary>Reads entities in order, and page by page.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <typeparam name="TId">The type of its id.</typeparam>
public interface IPagingAndSortingRepository<T, TId> : ICrudRepository<T, TId>
    where T : class
{
    /// <summary>Every entity, in this order.</summary>
    Task<IReadOnlyList<T>> FindAllAsync(Sort sort, CancellationToken cancellationToken = default);

    /// <summary>Every entity, in this order.</summary>
    IReadOnlyList<T> FindAll(Sort sort);

    /// <summary>One page of the entities, and their total.</summary>
    Task<Page<T>> FindAllAsync(PageRequest page, CancellationToken cancellationToken = default);

    /// <summary>One page of the entities, and their total.</summary>
    Page<T> FindAll(PageRequest page);
}
