using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Queries;

namespace MongoRepositories;

/// <summary>
/// The base of every repository. Derive from it, and name the class in <c>UseBaseRepository</c>, to add or change behaviour for all.
/// Overriding an asynchronous member changes its blocking twin too.
/// </summary>
/// <typeparam name="T">The entity.</typeparam>
/// <typeparam name="TId">The type of its id.</typeparam>
public partial class SimpleMongoRepository<T, TId> : IMongoRepository<T, TId>
    where T : class
{
    private readonly RepositoryContext<T, TId> _context;

    /// <summary>Creates the repository. A subclass's constructor may take services after the context.</summary>
    public SimpleMongoRepository(RepositoryContext<T, TId> context)
    {
        ArgumentNullException.ThrowIfNull(context);
        _context = context;
    }

    /// <summary>The template, on this repository's database and with its mapping.</summary>
    protected IMongoTemplate Template => _context.Template;

    private EntityModel<T> Entity => (EntityModel<T>)_context.Stores.Entity;

    /// <inheritdoc/>
    public virtual Task<T> SaveAsync(T entity, CancellationToken cancellationToken = default) =>
        new SaveOperation(Begin(cancellationToken), insertOnly: false).RunAsync(entity).AsTask();

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> SaveAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        new SaveOperation(Begin(cancellationToken), insertOnly: false).RunAllAsync(entities).AsTask();

    /// <inheritdoc/>
    public virtual Task<T> ReplaceAsync(T entity, CancellationToken cancellationToken = default) =>
        new SaveOperation(Begin(cancellationToken), insertOnly: false) { Replaces = true }.RunAsync(entity).AsTask();

    /// <inheritdoc/>
    public virtual Task<T> InsertAsync(T entity, CancellationToken cancellationToken = default) =>
        new SaveOperation(Begin(cancellationToken), insertOnly: true).RunAsync(entity).AsTask();

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> InsertAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        new SaveOperation(Begin(cancellationToken), insertOnly: true).RunAllAsync(entities).AsTask();

    /// <inheritdoc/>
    public virtual async Task<T?> UpdateByIdAsync(TId id, UpdateDefinition<T> update, CancellationToken cancellationToken = default) =>
        await Begin(cancellationToken).UpdateByIdAsync<T>(id, Entity.Render(update)).ConfigureAwait(false);

    /// <inheritdoc/>
    public virtual Task<T?> PatchAsync(TId id, object changes, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).PatchAsync<T>(id, changes).AsTask();

    /// <inheritdoc/>
    public virtual Task<T?> FindByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).FindByIdAsync<T>(id).AsTask();

    /// <inheritdoc/>
    public virtual Task<bool> ExistsByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).ExistsByIdAsync(id).AsTask();

    /// <inheritdoc/>
    public virtual async Task<IReadOnlyList<T>> FindAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default)
    {
        var (store, found) = (Begin(cancellationToken), new List<T>());
        foreach (var query in store.WithIds(Batches.Of(ids).ConvertAll(Entity.StoredId)))
        {
            found.AddRange(await store.FindAsync<T>(query).ConfigureAwait(false));
        }

        return found;
    }

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(CancellationToken cancellationToken = default) =>
        ListAsync(Begin(cancellationToken), new Query([]), null);

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(Sort sort, CancellationToken cancellationToken = default) =>
        ListAsync(Begin(cancellationToken), new Query([]), sort);

    /// <inheritdoc/>
    public virtual Task<Page<T>> FindAllAsync(PageRequest page, CancellationToken cancellationToken = default) =>
        PageAsync(Begin(cancellationToken), new Query([]), page);

    /// <inheritdoc/>
    public virtual Task<long> CountAsync(CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).CountAsync(new Query([])).AsTask();

    /// <inheritdoc/>
    public virtual async Task<bool> DeleteByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        await Begin(cancellationToken).DeleteByIdAsync(Entity.StoredId(id)).ConfigureAwait(false);

    /// <inheritdoc/>
    public virtual Task DeleteAsync(T entity, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).DeleteEntityAsync(entity).AsTask();

    /// <inheritdoc/>
    public virtual async Task<long> DeleteAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default) =>
        await Begin(cancellationToken).DeleteByIdsAsync(Batches.Of(ids).ConvertAll(Entity.StoredId)).ConfigureAwait(false);

    /// <inheritdoc/>
    public virtual Task DeleteAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).DeleteEntitiesAsync(entities).AsTask();

    /// <inheritdoc/>
    public virtual Task<long> DeleteAllAsync(CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).DeleteAsync(new Query([])).AsTask();

    /// <inheritdoc/>
    public virtual Task<T?> FindOneAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        OneAsync(Begin(cancellationToken), Filter(example));

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        ListAsync(Begin(cancellationToken), Filter(example), null);

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, Sort sort, CancellationToken cancellationToken = default) =>
        ListAsync(Begin(cancellationToken), Filter(example), sort);

    /// <inheritdoc/>
    public virtual Task<Page<T>> FindAllAsync(Example<T> example, PageRequest page, CancellationToken cancellationToken = default) =>
        PageAsync(Begin(cancellationToken), Filter(example), page);

    /// <inheritdoc/>
    public virtual Task<long> CountAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).CountAsync(Filter(example)).AsTask();

    /// <inheritdoc/>
    public virtual Task<bool> ExistsAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).ExistsAsync(Filter(example)).AsTask();

    /// <inheritdoc/>
    public virtual Task<T?> FindOneAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        OneAsync(Begin(cancellationToken), Filter(predicate));

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        ListAsync(Begin(cancellationToken), Filter(predicate), null);

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, Sort sort, CancellationToken cancellationToken = default) =>
        ListAsync(Begin(cancellationToken), Filter(predicate), sort);

    /// <inheritdoc/>
    public virtual Task<Page<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, PageRequest page, CancellationToken cancellationToken = default) =>
        PageAsync(Begin(cancellationToken), Filter(predicate), page);

    /// <inheritdoc/>
    public virtual Task<long> CountAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).CountAsync(Filter(predicate)).AsTask();

    /// <inheritdoc/>
    public virtual Task<bool> ExistsAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Begin(cancellationToken).ExistsAsync(Filter(predicate)).AsTask();

    /// <inheritdoc/>
    public virtual IQueryable<T> AsQueryable() => StoreQueryProvider.Root<T>(Begin(CancellationToken.None));

    /// <summary>
    /// Removes the matches of a filter, and returns their number. Once this is overridden, every delete of the repository ends here,
    /// derived and declared ones too, so it is the one place to turn deletes into updates. The template's deletes do not.
    /// </summary>
    /// <param name="filter">What to delete, with the query filters and any version check in it.</param>
    /// <param name="cancellationToken">Cancels the call.</param>
    protected virtual Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken) =>
        Begin(cancellationToken).SendDeleteAsync(new DeleteIntent(new(Entity.Render(filter))) { IsMany = true }).AsTask();

    internal void RouteDeletesThroughOverride() => _context.Stores.DeleteOverride = (filter, token) => DeleteWhereAsync(filter, token);

    private static Task<T?> OneAsync(EntityStore store, Query query) =>
        store.FindOneAsync<T>(query, $"FindOne on {typeof(T).Display()}").AsTask();

    private static async Task<IReadOnlyList<T>> ListAsync(EntityStore store, Query query, Sort? sort) =>
        await store.FindAsync<T>(query with { Sort = Sorts.Merge(null, sort, store.Entity.Document) }).ConfigureAwait(false);

    private static async Task<Page<T>> PageAsync(EntityStore store, Query query, PageRequest page) =>
        await store.PageAsync<T>(query, page).ConfigureAwait(false);

    private EntityStore Begin(CancellationToken token, [CallerMemberName] string method = "") => _context.Stores.Begin(method, token);

    private Query Filter(Example<T> example) => new(ExampleFilter.Of(example, Entity.Document));

    private Query Filter(Expression<Func<T, bool>> predicate) =>
        new(Entity.Render((LambdaExpression)(predicate ?? throw new ArgumentNullException(nameof(predicate)))));
}
