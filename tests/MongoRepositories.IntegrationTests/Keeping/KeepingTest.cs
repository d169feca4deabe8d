using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Keeping;

public abstract class KeepingTest : DatabaseTest
{
    protected MongoRepositoryFactory Factory(Action<MongoRepositoriesBuilder> configure = null) => new(Database, mongo =>
    {
        mongo.KeepUnknownElements();
        configure?.Invoke(mongo);
    });

    protected IMongoRepository<T, int> Keeping<T>(Action<MongoRepositoriesBuilder> configure = null)
        where T : class => Factory(configure).Create<IMongoRepository<T, int>>();

    protected IMongoRepository<T, int> Plain<T>()
        where T : class => new MongoRepositoryFactory(Database).Create<IMongoRepository<T, int>>();

    /// <summary>Updates every document of a collection, as another program would.</summary>
    protected void Meanwhile(string collection, string update)
    {
        Database.GetCollection<BsonDocument>(collection).UpdateMany(new BsonDocument(), BsonDocument.Parse(update));
        Commands.Clear();
    }
}
