using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Execution;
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

    private EntityStore Store => _context.Store;

    private EntityModel<T> Entity => (EntityModel<T>)Store.Entity;

    /// <inheritdoc/>
    public virtual Task<T> SaveAsync(T entity, CancellationToken cancellationToken = default) =>
        new SaveOperation(Store, insertOnly: false, Begin(cancellationToken)).RunAsync(entity).AsTask();

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> SaveAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        new SaveOperation(Store, insertOnly: false, Begin(cancellationToken)).RunAllAsync(entities).AsTask();

    /// <inheritdoc/>
    public virtual Task<T> InsertAsync(T entity, CancellationToken cancellationToken = default) =>
        new SaveOperation(Store, insertOnly: true, Begin(cancellationToken)).RunAsync(entity).AsTask();

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> InsertAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        new SaveOperation(Store, insertOnly: true, Begin(cancellationToken)).RunAllAsync(entities).AsTask();

    /// <inheritdoc/>
    public virtual async Task<T?> UpdateByIdAsync(TId id, UpdateDefinition<T> update, CancellationToken cancellationToken = default) =>
        await Store.UpdateByIdAsync(id, condition: null, Entity.Render(update), Entity.Rows, Begin(cancellationToken))
            .ConfigureAwait(false);

    /// <inheritdoc/>
    public virtual Task<T?> PatchAsync(TId id, object changes, CancellationToken cancellationToken = default) =>
        Store.PatchAsync(id, changes, Entity.Rows, Begin(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public virtual Task<T?> FindByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        Store.FindByIdAsync(id, Entity.Rows, Begin(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public virtual Task<bool> ExistsByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        AnyAsync(IdFilters.For(Entity.StoredId(id), Entity.Id!.Codec), Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual async Task<IReadOnlyList<T>> FindAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default) =>
        await Store.FindByIdsAsync(Batches.Of(ids).ConvertAll(Entity.StoredId), Entity.Rows, Begin(cancellationToken))
            .ConfigureAwait(false);

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(CancellationToken cancellationToken = default) =>
        ListAsync([], null, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(Sort sort, CancellationToken cancellationToken = default) =>
        ListAsync([], sort, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<Page<T>> FindAllAsync(PageRequest page, CancellationToken cancellationToken = default) =>
        PageAsync([], page, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<long> CountAsync(CancellationToken cancellationToken = default) => TotalAsync([], Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual async Task<bool> DeleteByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        await Store.DeleteByIdAsync(Entity.StoredId(id), condition: null, Begin(cancellationToken)).ConfigureAwait(false);

    /// <inheritdoc/>
    public virtual Task DeleteAsync(T entity, CancellationToken cancellationToken = default) =>
        Store.DeleteEntityAsync(entity, Begin(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public virtual async Task<long> DeleteAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default) =>
        await Store.DeleteByIdsAsync(Batches.Of(ids).ConvertAll(Entity.StoredId), new Query([]), Begin(cancellationToken))
            .ConfigureAwait(false);

    /// <inheritdoc/>
    public virtual Task DeleteAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        Store.DeleteEntitiesAsync(entities, Begin(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public virtual Task<long> DeleteAllAsync(CancellationToken cancellationToken = default) =>
        Store.DeleteAsync(new Query([]), Begin(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public virtual Task<T?> FindOneAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        OneAsync(Filter(example), Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        ListAsync(Filter(example), null, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, Sort sort, CancellationToken cancellationToken = default) =>
        ListAsync(Filter(example), sort, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<Page<T>> FindAllAsync(Example<T> example, PageRequest page, CancellationToken cancellationToken = default) =>
        PageAsync(Filter(example), page, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<long> CountAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        TotalAsync(Filter(example), Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<bool> ExistsAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        AnyAsync(Filter(example), Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<T?> FindOneAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        OneAsync(Filter(predicate), Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        ListAsync(Filter(predicate), null, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<IReadOnlyList<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, Sort sort, CancellationToken cancellationToken = default) =>
        ListAsync(Filter(predicate), sort, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<Page<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, PageRequest page, CancellationToken cancellationToken = default) =>
        PageAsync(Filter(predicate), page, Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<long> CountAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        TotalAsync(Filter(predicate), Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual Task<bool> ExistsAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        AnyAsync(Filter(predicate), Begin(cancellationToken));

    /// <inheritdoc/>
    public virtual IQueryable<T> AsQueryable() => StoreQueryProvider.Root<T>(Store);

    /// <summary>
    /// Removes the matches of a filter, and returns their number. Once this is overridden, every delete of the repository ends here,
    /// derived and declared ones too, so it is the one place to turn deletes into updates. The template's deletes do not.
    /// </summary>
    /// <param name="filter">What to delete, with the query filters and any version check in it.</param>
    /// <param name="cancellationToken">Cancels the call.</param>
    protected virtual Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken)
    {
        var call = Begin(cancellationToken);
        return Store.SendDeleteAsync(Store.Restrict(Entity.Render(filter), call), QueryOptions.None, call).AsTask();
    }

    internal void RouteDeletesThroughOverride() => Store.Remover = (filter, call) => new(DeleteWhereAsync(filter, call.Token));

    private Call Begin(CancellationToken token, [CallerMemberName] string method = "") => Store.Scope.Begin(token, method);

    private BsonDocument Filter(Example<T> example) => ExampleFilter.Of(example, Entity.Document);

    private BsonDocument Filter(Expression<Func<T, bool>> predicate) =>
        Entity.Render((LambdaExpression)(predicate ?? throw new ArgumentNullException(nameof(predicate))));

    private async Task<T?> OneAsync(BsonDocument filter, Call call) =>
        (await Store.FindOnlyAsync(new Query(filter), Entity.Rows, $"FindOne on {typeof(T).Display()}", call).ConfigureAwait(false))
        .FirstOrDefault();

    private async Task<IReadOnlyList<T>> ListAsync(BsonDocument filter, Sort? sort, Call call) =>
        await Store.FindAsync(new Query(filter) { Sort = Sorts.Merge(null, sort, Entity.Document) }, Entity.Rows, call)
            .ConfigureAwait(false);

    private async Task<Page<T>> PageAsync(BsonDocument filter, PageRequest page, Call call) =>
        await Store.PageAsync(Store.Ordered(filter, page), Entity.Rows, page, call).ConfigureAwait(false);

    private async Task<long> TotalAsync(BsonDocument filter, Call call) =>
        await Store.CountAsync(new Query(filter), call).ConfigureAwait(false);

    private Task<bool> AnyAsync(BsonDocument filter, Call call) =>
        Store.ExistsAsync(new Query(filter), call).AsTask();
}
