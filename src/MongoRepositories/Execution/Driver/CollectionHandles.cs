using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Execution;

/// <summary>The driver's objects for collections. Each takes 3 KB to make, so resolved repositories share them.</summary>
internal sealed class CollectionHandles
{
    // One for each name, of the database that was used last, so tenants add nothing.
    private readonly ConcurrentDictionary<string, IMongoCollection<BsonDocument>> _declared = [];

    /// <summary>Keeps only the names that entities declare, as callers can pass any number of others.</summary>
    public IMongoCollection<BsonDocument> Get(IMongoDatabase database, string name, bool isDeclared)
    {
        if (isDeclared && _declared.TryGetValue(name, out var kept) && ReferenceEquals(kept.Database, database))
        {
            return kept;
        }

        var made = database.GetCollection<BsonDocument>(name, new MongoCollectionSettings { AssignIdOnInsert = false });
        return isDeclared ? _declared[name] = made : made;
    }
}
