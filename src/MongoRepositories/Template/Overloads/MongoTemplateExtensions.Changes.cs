using System.Linq.Expressions;
using MongoDB.Driver;

namespace MongoRepositories;

// Change streams, with a lambda or blocking.
public static partial class MongoTemplateExtensions
{
    /// <inheritdoc cref="IMongoTemplate.WatchAsync"/>
    public static IAsyncEnumerable<EntityChange<T>> WatchAsync<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        ChangePosition? after = null,
        Func<ChangePosition, Task>? onProgress = null,
        CancellationToken cancellationToken = default)
        where T : class => template.WatchAsync(Where(filter), after, onProgress, cancellationToken);

    /// <summary>The changes of the matching documents. Each step blocks until there is one, or until the token is cancelled.</summary>
    public static IEnumerable<EntityChange<T>> Watch<T>(
        this IMongoTemplate template,
        FilterDefinition<T> filter,
        ChangePosition? after = null,
        Func<ChangePosition, Task>? onProgress = null,
        CancellationToken cancellationToken = default)
        where T : class => Enumerate(template.WatchAsync(filter, after, onProgress, cancellationToken));

    /// <summary>The changes of the matching documents. Each step blocks until there is one, or until the token is cancelled.</summary>
    public static IEnumerable<EntityChange<T>> Watch<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        ChangePosition? after = null,
        Func<ChangePosition, Task>? onProgress = null,
        CancellationToken cancellationToken = default)
        where T : class => template.Watch(Where(filter), after, onProgress, cancellationToken);

    /// <summary>The position after every change of the collection so far.</summary>
    public static ChangePosition GetChangePosition<T>(this IMongoTemplate template)
        where T : class => Blocking.Run(() => template.GetChangePositionAsync<T>());
}
