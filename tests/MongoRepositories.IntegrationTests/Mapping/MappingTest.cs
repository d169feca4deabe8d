using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Mapping;

/// <summary>Puts documents as another program would, past the mapping.</summary>
public abstract class MappingTest : DatabaseTest
{
    protected T Create<T>(Action<MongoRepositoriesBuilder>? configure = null)
        where T : class => new MongoRepositoryFactory(Database, configure).Create<T>();

    protected void Put(string collection, params string[] documents) =>
        Database.GetCollection<BsonDocument>(collection).InsertMany(documents.Select(BsonDocument.Parse));
}
