using System.Linq.Expressions;
using MongoDB.Driver;
using MongoRepositories.Domain;

namespace MongoRepositories;

/// <summary>The members of <see cref="IMongoTemplate"/> with a lambda for the filter, and their blocking twins.</summary>
public static partial class MongoTemplateExtensions
{
    /// <summary>The only match, or null.</summary>
    public static Task<T?> FindOneAsync<T>(
        this IMongoTemplate template, Expression<Func<T, bool>> filter, CancellationToken cancellationToken = default)
        where T : class => template.FindOneAsync(Where(filter), cancellationToken);

    /// <summary>The first match in this order, or null.</summary>
    public static Task<T?> FindFirstAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        Sort? sort = null,
        CancellationToken cancellationToken = default)
        where T : class => template.FindFirstAsync(Where(filter), sort, cancellationToken);

    /// <summary>Every match.</summary>
    public static Task<IReadOnlyList<T>> FindAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        Sort? sort = null,
        CancellationToken cancellationToken = default)
        where T : class => template.FindAsync(Where(filter), sort, cancellationToken);

    /// <summary>One page of the matches, and their total.</summary>
    public static Task<Page<T>> FindPageAsync<T>(
        this IMongoTemplate template, Expression<Func<T, bool>> filter, PageRequest page, CancellationToken cancellationToken = default)
        where T : class => template.FindPageAsync(Where(filter), page, cancellationToken);

    /// <summary>The next matches from a position, in an order that the id makes total.</summary>
    public static Task<Window<T>> ScrollAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        ScrollPosition position,
        int size,
        Sort? sort = null,
        CancellationToken cancellationToken = default)
        where T : class => template.ScrollAsync(Where(filter), position, size, sort, cancellationToken);

    /// <summary>The number of matches.</summary>
    public static Task<long> CountAsync<T>(
        this IMongoTemplate template, Expression<Func<T, bool>> filter, CancellationToken cancellationToken = default)
        where T : class => template.CountAsync(Where(filter), cancellationToken);

    /// <summary>Whether anything matches.</summary>
    public static Task<bool> ExistsAsync<T>(
        this IMongoTemplate template, Expression<Func<T, bool>> filter, CancellationToken cancellationToken = default)
        where T : class => template.ExistsAsync(Where(filter), cancellationToken);

    /// <summary>Updates one match, raising its version and stamping its last-modified fields.</summary>
    public static Task<UpdateResult> UpdateFirstAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        UpdateDefinition<T> update,
        CancellationToken cancellationToken = default)
        where T : class => template.UpdateFirstAsync(Where(filter), update, cancellationToken);

    /// <summary>Updates every match, raising their versions and stamping their last-modified fields.</summary>
    public static Task<UpdateResult> UpdateMultiAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        UpdateDefinition<T> update,
        CancellationToken cancellationToken = default)
        where T : class => template.UpdateMultiAsync(Where(filter), update, cancellationToken);

    /// <summary>Updates one match or, if there is none, inserts a document made from the filter and the update.</summary>
    public static Task<UpdateResult> UpsertAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        UpdateDefinition<T> update,
        CancellationToken cancellationToken = default)
        where T : class => template.UpsertAsync(Where(filter), update, cancellationToken);

    /// <summary>Updates one match atomically, and returns it; null if there is none.</summary>
    public static Task<T?> FindAndModifyAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        UpdateDefinition<T> update,
        FindAndModifyOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : class => template.FindAndModifyAsync(Where(filter), update, options, cancellationToken);

    /// <summary>Deletes the first match in this order, and returns it; null if there is none.</summary>
    public static Task<T?> FindAndRemoveAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        Sort? sort = null,
        CancellationToken cancellationToken = default)
        where T : class => template.FindAndRemoveAsync(Where(filter), sort, cancellationToken);

    /// <summary>Every match, fetched in batches while it is enumerated.</summary>
    public static IAsyncEnumerable<T> StreamAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        Sort? sort = null,
        CancellationToken cancellationToken = default)
        where T : class => template.StreamAsync(Where(filter), sort, cancellationToken);

    /// <summary>The different values of a property among the matches: ascending, and without null.</summary>
    public static Task<IReadOnlyList<TValue>> DistinctAsync<T, TValue>(
        this IMongoTemplate template,
        Expression<Func<T, TValue>> property,
        Expression<Func<T, bool>>? filter = null,
        CancellationToken cancellationToken = default)
        where T : class =>
        template.DistinctAsync<T, TValue>(MemberChain.PathOf(property), filter is null ? null : Where(filter), cancellationToken);

    private static FilterDefinition<T> Where<T>(Expression<Func<T, bool>> filter) =>
        Builders<T>.Filter.Where(filter ?? throw new ArgumentNullException(nameof(filter)));
}
