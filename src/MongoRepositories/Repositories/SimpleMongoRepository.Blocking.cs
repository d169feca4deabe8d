using System.Linq.Expressions;
using MongoDB.Driver;

namespace MongoRepositories;

// Each runs its asynchronous twin with blocking I/O, so an override of that twin changes both.
public partial class SimpleMongoRepository<T, TId>
{
    /// <inheritdoc/>
    public T Save(T entity) => Blocking.Run(() => SaveAsync(entity));

    /// <inheritdoc/>
    public IReadOnlyList<T> SaveAll(IEnumerable<T> entities) => Blocking.Run(() => SaveAllAsync(entities));

    /// <inheritdoc/>
    public T? FindById(TId id) => Blocking.Run(() => FindByIdAsync(id));

    /// <inheritdoc/>
    public bool ExistsById(TId id) => Blocking.Run(() => ExistsByIdAsync(id));

    /// <inheritdoc/>
    public IReadOnlyList<T> FindAll() => Blocking.Run(() => FindAllAsync());

    /// <inheritdoc/>
    public IReadOnlyList<T> FindAllById(IEnumerable<TId> ids) => Blocking.Run(() => FindAllByIdAsync(ids));

    /// <inheritdoc/>
    public long Count() => Blocking.Run(() => CountAsync());

    /// <inheritdoc/>
    public bool DeleteById(TId id) => Blocking.Run(() => DeleteByIdAsync(id));

    /// <inheritdoc/>
    public void Delete(T entity) => Blocking.Run(() => DeleteAsync(entity));

    /// <inheritdoc/>
    public long DeleteAllById(IEnumerable<TId> ids) => Blocking.Run(() => DeleteAllByIdAsync(ids));

    /// <inheritdoc/>
    public void DeleteAll(IEnumerable<T> entities) => Blocking.Run(() => DeleteAllAsync(entities));

    /// <inheritdoc/>
    public long DeleteAll() => Blocking.Run(() => DeleteAllAsync());

    /// <inheritdoc/>
    public IReadOnlyList<T> FindAll(Sort sort) => Blocking.Run(() => FindAllAsync(sort));

    /// <inheritdoc/>
    public Page<T> FindAll(PageRequest page) => Blocking.Run(() => FindAllAsync(page));

    /// <inheritdoc/>
    public T? FindOne(Example<T> example) => Blocking.Run(() => FindOneAsync(example));

    /// <inheritdoc/>
    public IReadOnlyList<T> FindAll(Example<T> example) => Blocking.Run(() => FindAllAsync(example));

    /// <inheritdoc/>
    public IReadOnlyList<T> FindAll(Example<T> example, Sort sort) => Blocking.Run(() => FindAllAsync(example, sort));

    /// <inheritdoc/>
    public Page<T> FindAll(Example<T> example, PageRequest page) => Blocking.Run(() => FindAllAsync(example, page));

    /// <inheritdoc/>
    public long Count(Example<T> example) => Blocking.Run(() => CountAsync(example));

    /// <inheritdoc/>
    public bool Exists(Example<T> example) => Blocking.Run(() => ExistsAsync(example));

    /// <inheritdoc/>
    public T? FindOne(Expression<Func<T, bool>> predicate) => Blocking.Run(() => FindOneAsync(predicate));

    /// <inheritdoc/>
    public IReadOnlyList<T> FindAll(Expression<Func<T, bool>> predicate) => Blocking.Run(() => FindAllAsync(predicate));

    /// <inheritdoc/>
    public IReadOnlyList<T> FindAll(Expression<Func<T, bool>> predicate, Sort sort) => Blocking.Run(() => FindAllAsync(predicate, sort));

    /// <inheritdoc/>
    public Page<T> FindAll(Expression<Func<T, bool>> predicate, PageRequest page) => Blocking.Run(() => FindAllAsync(predicate, page));

    /// <inheritdoc/>
    public long Count(Expression<Func<T, bool>> predicate) => Blocking.Run(() => CountAsync(predicate));

    /// <inheritdoc/>
    public bool Exists(Expression<Func<T, bool>> predicate) => Blocking.Run(() => ExistsAsync(predicate));

    /// <inheritdoc/>
    public T Replace(T entity) => Blocking.Run(() => ReplaceAsync(entity));

    /// <inheritdoc/>
    public T Insert(T entity) => Blocking.Run(() => InsertAsync(entity));

    /// <inheritdoc/>
    public IReadOnlyList<T> InsertAll(IEnumerable<T> entities) => Blocking.Run(() => InsertAllAsync(entities));

    /// <inheritdoc/>
    public T? UpdateById(TId id, UpdateDefinition<T> update) => Blocking.Run(() => UpdateByIdAsync(id, update));

    /// <inheritdoc/>
    public T? Patch(TId id, object changes) => Blocking.Run(() => PatchAsync(id, changes));
}
