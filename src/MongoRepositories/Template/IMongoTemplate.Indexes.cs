using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>Creates the missing indexes of every registered entity. One that conflicts with an existing index is an error.</summary>
    Task EnsureIndexesAsync(CancellationToken cancellationToken = default);

    /// <summary>Creates the missing indexes of one class, registered or not.</summary>
    Task EnsureIndexesAsync<T>(CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>The indexes of a class's collection, as the server describes them.</summary>
    Task<IReadOnlyList<BsonDocument>> ListIndexesAsync<T>(CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Creates an index with any option of the driver's, and returns its name.</summary>
    Task<string> CreateIndexAsync<T>(
        IndexKeysDefinition<T> keys, CreateIndexOptions? options = null, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>Drops the index of this name from a class's collection.</summary>
    Task DropIndexAsync<T>(string name, CancellationToken cancellationToken = default)
        where T : class;
}
