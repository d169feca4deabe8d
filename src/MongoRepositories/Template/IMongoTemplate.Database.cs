using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.GridFS;

namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>The names of the database's collections, in ordinal order.</summary>
    Task<IReadOnlyList<string>> ListCollectionNamesAsync(CancellationToken cancellationToken = default);

    /// <summary>Whether the database has a collection of this name.</summary>
    Task<bool> CollectionExistsAsync(string name, CancellationToken cancellationToken = default);

    /// <summary>Creates a collection. Only one with options needs that: the first write creates any other.</summary>
    Task CreateCollectionAsync(string name, CreateCollectionOptions? options = null, CancellationToken cancellationToken = default);

    /// <summary>
    /// Drops a collection with its indexes and all its documents, those that a query filter hides too. That of an entity with a
    /// <see cref="TenantIdAttribute"/> is refused, unless the tenant's filter is ignored.
    /// </summary>
    Task DropCollectionAsync(string name, CancellationToken cancellationToken = default);

    /// <summary>Sends a command as it is, to the primary. It joins a transaction; no query filter applies.</summary>
    Task<BsonDocument> ExecuteCommandAsync(BsonDocument command, CancellationToken cancellationToken = default);

    /// <summary>
    /// Runs driver code on the database, and translates its errors. Pass the session to each call: it is the transaction's,
    /// if there is one. Query filters, versions and auditing do not apply.
    /// </summary>
    Task<TResult> ExecuteAsync<TResult>(
        Func<IMongoDatabase, IClientSessionHandle, Task<TResult>> work, CancellationToken cancellationToken = default);

    /// <summary>The same, on the stored documents of a class's collection.</summary>
    Task<TResult> ExecuteAsync<T, TResult>(
        Func<IMongoCollection<BsonDocument>, IClientSessionHandle, Task<TResult>> work, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>The driver's GridFS bucket in this database. It joins no transaction, and throws the driver's exceptions.</summary>
    IGridFSBucket GetGridFSBucket(GridFSBucketOptions? options = null);
}
