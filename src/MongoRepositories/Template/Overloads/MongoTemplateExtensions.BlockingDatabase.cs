using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories;

// The blocking twins of the operations on indexes, collections and the database.
public static partial class MongoTemplateExtensions
{
    /// <summary>Creates the missing indexes of every registered entity.</summary>
    public static void EnsureIndexes(this IMongoTemplate template) => Blocking.Run(() => template.EnsureIndexesAsync());

    /// <summary>Creates the missing indexes of one class, registered or not.</summary>
    public static void EnsureIndexes<T>(this IMongoTemplate template)
        where T : class => Blocking.Run(() => template.EnsureIndexesAsync<T>());

    /// <summary>The indexes of a class's collection, as the server describes them.</summary>
    public static IReadOnlyList<BsonDocument> ListIndexes<T>(this IMongoTemplate template)
        where T : class => Blocking.Run(() => template.ListIndexesAsync<T>());

    /// <summary>Creates an index with any option of the driver's, and returns its name.</summary>
    public static string CreateIndex<T>(this IMongoTemplate template, IndexKeysDefinition<T> keys, CreateIndexOptions? options = null)
        where T : class => Blocking.Run(() => template.CreateIndexAsync(keys, options));

    /// <summary>Drops the index of this name from a class's collection.</summary>
    public static void DropIndex<T>(this IMongoTemplate template, string name)
        where T : class => Blocking.Run(() => template.DropIndexAsync<T>(name));

    /// <summary>The names of the database's collections, in ordinal order.</summary>
    public static IReadOnlyList<string> ListCollectionNames(this IMongoTemplate template) =>
        Blocking.Run(() => template.ListCollectionNamesAsync());

    /// <summary>Whether the database has a collection of this name.</summary>
    public static bool CollectionExists(this IMongoTemplate template, string name) =>
        Blocking.Run(() => template.CollectionExistsAsync(name));

    /// <summary>Creates a collection.</summary>
    public static void CreateCollection(this IMongoTemplate template, string name, CreateCollectionOptions? options = null) =>
        Blocking.Run(() => template.CreateCollectionAsync(name, options));

    /// <summary>Drops a collection with its indexes and all its documents, those that a query filter hides too.</summary>
    public static void DropCollection(this IMongoTemplate template, string name) =>
        Blocking.Run(() => template.DropCollectionAsync(name));

    /// <summary>Sends a command as it is, to the primary.</summary>
    public static BsonDocument ExecuteCommand(this IMongoTemplate template, BsonDocument command) =>
        Blocking.Run(() => template.ExecuteCommandAsync(command));

    /// <summary>Runs driver code on the database and a session, and translates its errors.</summary>
    public static TResult Execute<TResult>(this IMongoTemplate template, Func<IMongoDatabase, IClientSessionHandle, TResult> work) =>
        Blocking.Run(() => template.ExecuteAsync(Completed(work)));

    /// <summary>Runs driver code on a class's collection and a session, and translates its errors.</summary>
    public static TResult Execute<T, TResult>(
        this IMongoTemplate template, Func<IMongoCollection<BsonDocument>, IClientSessionHandle, TResult> work)
        where T : class => Blocking.Run(() => template.ExecuteAsync<T, TResult>(Completed(work)));

    private static Func<TTarget, IClientSessionHandle, Task<TResult>> Completed<TTarget, TResult>(
        Func<TTarget, IClientSessionHandle, TResult> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return typeof(Task).IsAssignableFrom(typeof(TResult))
            ? throw new ArgumentException("Execute would end the session before this work has finished. Use ExecuteAsync.", nameof(work))
            : (target, session) => Task.FromResult(work(target, session));
    }
}
