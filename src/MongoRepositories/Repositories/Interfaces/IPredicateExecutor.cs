using System.Linq.Expressions;

namespace MongoRepositories;

/// <summary>Finds entities with lambdas, which the driver translates.</summary>
/// <typeparam name="T">The entity.</typeparam>
public interface IPredicateExecutor<T>
    where T : class
{
    /// <summary>The only match, or null. Several are an <see cref="IncorrectResultSizeException"/>.</summary>
    Task<T?> FindOneAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default);

    /// <summary>The only match, or null. Several are an <see cref="IncorrectResultSizeException"/>.</summary>
    T? FindOne(Expression<Func<T, bool>> predicate);

    /// <summary>Every match.</summary>
    Task<IReadOnlyList<T>> FindAllAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default);

    /// <summary>Every match.</summary>
    IReadOnlyList<T> FindAll(Expression<Func<T, bool>> predicate);

    /// <summary>Every match, in this order.</summary>
    Task<IReadOnlyList<T>> FindAllAsync(Expression<Func<T, bool>> predicate, Sort sort, CancellationToken cancellationToken = default);

    /// <summary>Every match, in this order.</summary>
    IReadOnlyList<T> FindAll(Expression<Func<T, bool>> predicate, Sort sort);

    /// <summary>One page of the matches, and their total.</summary>
    Task<Page<T>> FindAllAsync(Expression<Func<T, bool>> predicate, PageRequest page, CancellationToken cancellationToken = default);

    /// <summary>One page of the matches, and their total.</summary>
    Page<T> FindAll(Expression<Func<T, bool>> predicate, PageRequest page);

    /// <summary>The number of matches.</summary>
    Task<long> CountAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default);

    /// <summary>The number of matches.</summary>
    long Count(Expression<Func<T, bool>> predicate);

    /// <summary>Whether anything matches.</summary>
    Task<bool> ExistsAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default);

    /// <summary>Whether anything matches.</summary>
    bool Exists(Expression<Func<T, bool>> predicate);

    /// <summary>A LINQ query, which the driver's asynchronous operators accept.</summary>
    IQueryable<T> AsQueryable();
}
