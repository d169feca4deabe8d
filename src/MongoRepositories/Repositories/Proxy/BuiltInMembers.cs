using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using MongoDB.Driver;

namespace MongoRepositories.Repositories;

/// <summary>
/// The base class of a proxy. It hands each built-in member to its route, as a generated method would, so that Castle need only
/// generate the user's own. Castle leaves a member alone only if it is virtual.
/// </summary>
internal abstract class BuiltInMembers<T, TId>(RepositoryInstance repository) : IMongoRepository<T, TId>
    where T : class
{
    public virtual Task<T> SaveAsync(T entity, CancellationToken cancellationToken = default) => (Task<T>)Call(entity, cancellationToken)!;

    public virtual T Save(T entity) => (T)Call(entity)!;

    public virtual Task<IReadOnlyList<T>> SaveAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(entities, cancellationToken)!;

    public virtual IReadOnlyList<T> SaveAll(IEnumerable<T> entities) => (IReadOnlyList<T>)Call(entities)!;

    public virtual Task<T?> FindByIdAsync(TId id, CancellationToken cancellationToken = default) => (Task<T?>)Call(id, cancellationToken)!;

    public virtual T? FindById(TId id) => (T?)Call(id);

    public virtual Task<bool> ExistsByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        (Task<bool>)Call(id, cancellationToken)!;

    public virtual bool ExistsById(TId id) => (bool)Call(id)!;

    public virtual Task<IReadOnlyList<T>> FindAllAsync(CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(cancellationToken)!;

    public virtual IReadOnlyList<T> FindAll() => (IReadOnlyList<T>)Call()!;

    public virtual Task<IReadOnlyList<T>> FindAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(ids, cancellationToken)!;

    public virtual IReadOnlyList<T> FindAllById(IEnumerable<TId> ids) => (IReadOnlyList<T>)Call(ids)!;

    public virtual Task<long> CountAsync(CancellationToken cancellationToken = default) => (Task<long>)Call(cancellationToken)!;

    public virtual long Count() => (long)Call()!;

    public virtual Task<bool> DeleteByIdAsync(TId id, CancellationToken cancellationToken = default) =>
        (Task<bool>)Call(id, cancellationToken)!;

    public virtual bool DeleteById(TId id) => (bool)Call(id)!;

    public virtual Task DeleteAsync(T entity, CancellationToken cancellationToken = default) => (Task)Call(entity, cancellationToken)!;

    public virtual void Delete(T entity) => Call(entity);

    public virtual Task<long> DeleteAllByIdAsync(IEnumerable<TId> ids, CancellationToken cancellationToken = default) =>
        (Task<long>)Call(ids, cancellationToken)!;

    public virtual long DeleteAllById(IEnumerable<TId> ids) => (long)Call(ids)!;

    public virtual Task DeleteAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        (Task)Call(entities, cancellationToken)!;

    public virtual void DeleteAll(IEnumerable<T> entities) => Call(entities);

    public virtual Task<long> DeleteAllAsync(CancellationToken cancellationToken = default) => (Task<long>)Call(cancellationToken)!;

    public virtual long DeleteAll() => (long)Call()!;

    public virtual Task<IReadOnlyList<T>> FindAllAsync(Sort sort, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(sort, cancellationToken)!;

    public virtual IReadOnlyList<T> FindAll(Sort sort) => (IReadOnlyList<T>)Call(sort)!;

    public virtual Task<Page<T>> FindAllAsync(PageRequest page, CancellationToken cancellationToken = default) =>
        (Task<Page<T>>)Call(page, cancellationToken)!;

    public virtual Page<T> FindAll(PageRequest page) => (Page<T>)Call(page)!;

    public virtual Task<T?> FindOneAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        (Task<T?>)Call(example, cancellationToken)!;

    public virtual T? FindOne(Example<T> example) => (T?)Call(example);

    public virtual Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(example, cancellationToken)!;

    public virtual IReadOnlyList<T> FindAll(Example<T> example) => (IReadOnlyList<T>)Call(example)!;

    public virtual Task<IReadOnlyList<T>> FindAllAsync(Example<T> example, Sort sort, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(example, sort, cancellationToken)!;

    public virtual IReadOnlyList<T> FindAll(Example<T> example, Sort sort) => (IReadOnlyList<T>)Call(example, sort)!;

    public virtual Task<Page<T>> FindAllAsync(Example<T> example, PageRequest page, CancellationToken cancellationToken = default) =>
        (Task<Page<T>>)Call(example, page, cancellationToken)!;

    public virtual Page<T> FindAll(Example<T> example, PageRequest page) => (Page<T>)Call(example, page)!;

    public virtual Task<long> CountAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        (Task<long>)Call(example, cancellationToken)!;

    public virtual long Count(Example<T> example) => (long)Call(example)!;

    public virtual Task<bool> ExistsAsync(Example<T> example, CancellationToken cancellationToken = default) =>
        (Task<bool>)Call(example, cancellationToken)!;

    public virtual bool Exists(Example<T> example) => (bool)Call(example)!;

    public virtual Task<T?> FindOneAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        (Task<T?>)Call(predicate, cancellationToken)!;

    public virtual T? FindOne(Expression<Func<T, bool>> predicate) => (T?)Call(predicate);

    public virtual Task<IReadOnlyList<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(predicate, cancellationToken)!;

    public virtual IReadOnlyList<T> FindAll(Expression<Func<T, bool>> predicate) => (IReadOnlyList<T>)Call(predicate)!;

    public virtual Task<IReadOnlyList<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, Sort sort, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(predicate, sort, cancellationToken)!;

    public virtual IReadOnlyList<T> FindAll(Expression<Func<T, bool>> predicate, Sort sort) => (IReadOnlyList<T>)Call(predicate, sort)!;

    public virtual Task<Page<T>> FindAllAsync(
        Expression<Func<T, bool>> predicate, PageRequest page, CancellationToken cancellationToken = default) =>
        (Task<Page<T>>)Call(predicate, page, cancellationToken)!;

    public virtual Page<T> FindAll(Expression<Func<T, bool>> predicate, PageRequest page) => (Page<T>)Call(predicate, page)!;

    public virtual Task<long> CountAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        (Task<long>)Call(predicate, cancellationToken)!;

    public virtual long Count(Expression<Func<T, bool>> predicate) => (long)Call(predicate)!;

    public virtual Task<bool> ExistsAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        (Task<bool>)Call(predicate, cancellationToken)!;

    public virtual bool Exists(Expression<Func<T, bool>> predicate) => (bool)Call(predicate)!;

    public virtual IQueryable<T> AsQueryable() => (IQueryable<T>)Call()!;

    public virtual Task<T> InsertAsync(T entity, CancellationToken cancellationToken = default) =>
        (Task<T>)Call(entity, cancellationToken)!;

    public virtual T Insert(T entity) => (T)Call(entity)!;

    public virtual Task<IReadOnlyList<T>> InsertAllAsync(IEnumerable<T> entities, CancellationToken cancellationToken = default) =>
        (Task<IReadOnlyList<T>>)Call(entities, cancellationToken)!;

    public virtual IReadOnlyList<T> InsertAll(IEnumerable<T> entities) => (IReadOnlyList<T>)Call(entities)!;

    public virtual Task<T> ReplaceAsync(T entity, CancellationToken cancellationToken = default) =>
        (Task<T>)Call(entity, cancellationToken)!;

    public virtual T Replace(T entity) => (T)Call(entity)!;

    public virtual Task<T?> UpdateByIdAsync(TId id, UpdateDefinition<T> update, CancellationToken cancellationToken = default) =>
        (Task<T?>)Call(id, update, cancellationToken)!;

    public virtual T? UpdateById(TId id, UpdateDefinition<T> update) => (T?)Call(id, update);

    public virtual Task<T?> PatchAsync(TId id, object changes, CancellationToken cancellationToken = default) =>
        (Task<T?>)Call(id, changes, cancellationToken)!;

    public virtual T? Patch(TId id, object changes) => (T?)Call(id, changes);

    // Castle names a derived proxy after this class, which would not tell one repository from another.
    public override string ToString() => $"{GetType().Namespace}.{repository.Definition.Interface.Name}Proxy";

    private object? Call([CallerMemberName] string name = "") => Run(new(name, null, null), []);

    private object? Call<TFirst>(TFirst first, [CallerMemberName] string name = "") => Run(new(name, typeof(TFirst), null), [first]);

    private object? Call<TFirst, TSecond>(TFirst first, TSecond second, [CallerMemberName] string name = "") =>
        Run(new(name, typeof(TFirst), typeof(TSecond)), [first, second]);

    private object? Call<TFirst, TSecond>(TFirst first, TSecond second, CancellationToken token, [CallerMemberName] string name = "") =>
        Run(new(name, typeof(TFirst), typeof(TSecond)), [first, second, token]);

    private object? Run(BuiltInMember member, object?[] arguments) => repository.Definition.RouteOf(member).Invoke(repository, arguments);
}
