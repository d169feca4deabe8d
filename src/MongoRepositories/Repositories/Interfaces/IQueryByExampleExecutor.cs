namespace MongoRepositories;

/// <summary>Finds the entities that resemble a probe.</summary>
/// <typeparam name="T">The entity.</typeparam>
public interface IQueryByExampleExecutor<T>
    where T : class
{
    /// <summary>The only match, or null. Several are an <see cref="IncorrectResultSizeException"/>.</summary>
    Task<T?> FindOneAsync(Example<T> example, CancellationToken cancellationToken = default);

    /// <summary>The only match, or null. Several are an <see cref="IncorrectResultSizeException"/>.</summary>
    T? FindOne(Example<T> example);

    /// <summary>Every match.</summary>
    Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, CancellationToken cancellationToken = default);

    /// <summary>Every match.</summary>
    IReadOnlyList<T> FindAll(Example<T> example);

    /// <summary>Every match, in this order.</summary>
    Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, Sort sort, CancellationToken cancellationToken = default);

    /// <summary>Every match, in this order.</summary>
    IReadOnlyList<T> FindAll(Example<T> example, Sort sort);

    /// <summary>One page of the matches, and their total.</summary>
    Task<Page<T>> FindAllAsync(Example<T> example, PageRequest page, CancellationToken cancellationToken = default);

    /// <summary>One page of the matches, and their total.</summary>
    Page<T> FindAll(Example<T> example, PageRequest page);

    /// <summary>The number of matches.</summary>
    Task<long> CountAsync(Example<T> example, CancellationToken cancellationToken = default);

    /// <summary>The number of matches.</summary>
    long Count(Example<T> example);

    /// <summary>Whether anything matches.</summary>
    Task<bool> ExistsAsync(Example<T> example, CancellationToken cancellationToken = default);

    /// <summary>Whether anything matches.</summary>
    bool Exists(Example<T> example);
}
