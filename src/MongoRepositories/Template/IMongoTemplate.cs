using System.Linq.Expressions;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace MongoRepositories;

/// <summary>
/// Any operation on any mapped class, with the driver's filters and updates. Query filters, transactions, versions, auditing,
/// listeners and references apply as they do in a repository.
/// </summary>
public partial interface IMongoTemplate
{
    /// <summary>Inserts a new entity, and returns it with its id, version and audit fields.</summary>
    Task<T> InsertAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Inserts new entities in one bulk write.</summary>
    Task<IReadOnlyList<T>> InsertAllAsync<T>(IEnumerable<T> entities, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Inserts an entity, or writes it to its document, and returns it with its id, version and audit fields.</summary>
    Task<T> SaveAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Saves an entity so that its document holds only what the entity has, even where <c>Save</c> keeps the rest.</summary>
    Task<T> ReplaceAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class => SaveAsync(entity, cancellationToken);

    /// <summary>Saves entities in one bulk write.</summary>
    Task<IReadOnlyList<T>> SaveAllAsync<T>(IEnumerable<T> entities, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Deletes an entity, checking its version if it has one. False if it was not there.</summary>
    Task<bool> RemoveAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Deletes every match, and returns their number.</summary>
    Task<long> RemoveAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Deletes every match, and returns their number.</summary>
    // No extension, unlike the other lambda overloads: a predicate in a variable would be taken for an entity first.
    Task<long> RemoveAsync<T>(Expression<Func<T, bool>> filter, CancellationToken cancellationToken = default)
        where T : class => RemoveAsync(Builders<T>.Filter.Where(filter), cancellationToken);

    /// <summary>The entity with this id, or null.</summary>
    Task<T?> FindByIdAsync<T>(object id, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>The only match, or null. Several are an <see cref="IncorrectResultSizeException"/>.</summary>
    Task<T?> FindOneAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>The first match in this order, or null.</summary>
    Task<T?> FindFirstAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Every match.</summary>
    Task<IReadOnlyList<T>> FindAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>One page of the matches, and their total.</summary>
    Task<Page<T>> FindPageAsync<T>(FilterDefinition<T> filter, PageRequest page, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>The next matches from a position, in an order that the id makes total.</summary>
    Task<Window<T>> ScrollAsync<T>(
        FilterDefinition<T> filter, ScrollPosition position, int size, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Every match, fetched in batches while it is enumerated.</summary>
    IAsyncEnumerable<T> StreamAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>The number of matches.</summary>
    Task<long> CountAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Whether anything matches.</summary>
    Task<bool> ExistsAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Updates one match, raising its version and stamping its last-modified fields.</summary>
    Task<UpdateResult> UpdateFirstAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Updates every match, raising their versions and stamping their last-modified fields.</summary>
    Task<UpdateResult> UpdateMultiAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Updates one match or, if there is none, inserts a document made from the filter and the update.</summary>
    Task<UpdateResult> UpsertAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Updates one match atomically, and returns it; null if there is none.</summary>
    Task<T?> FindAndModifyAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, FindAndModifyOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Deletes the first match in this order, and returns it; null if there is none.</summary>
    Task<T?> FindAndRemoveAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>A LINQ query, which the driver's asynchronous operators accept.</summary>
    IQueryable<T> AsQueryable<T>()
        where T : class;

    /// <summary>This template, with every class stored in the named collection.</summary>
    IMongoTemplate InCollection(string name);

    /// <summary>The collection in which this template stores a class.</summary>
    string GetCollectionName<T>()
        where T : class;

    /// <summary>This mapping, for use with the plain driver. It reads a reference as an object that holds only the id.</summary>
    IBsonSerializer<T> GetSerializer<T>();
}
