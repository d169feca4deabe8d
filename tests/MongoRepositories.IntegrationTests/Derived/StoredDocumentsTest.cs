using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>For tests on documents that another program wrote.</summary>
public abstract class StoredDocumentsTest : DatabaseTest
{
    /// <summary>Stores the documents, numbering from 1 those without an id, and gives the repository.</summary>
    protected TRepository With<TRepository>(string collection, params string[] documents)
        where TRepository : class
    {
        if (documents.Length > 0)
        {
            Database.GetCollection<BsonDocument>(collection).InsertMany(
                documents.Select((json, index) => new BsonDocument("_id", index + 1).Merge(BsonDocument.Parse(json), true)));
        }

        Commands.Clear();
        return new MongoRepositoryFactory(Database).Create<TRepository>();
    }
}
