using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Indexes;

/// <summary>Arranges and reads indexes with the plain driver.</summary>
public abstract class IndexTest : DatabaseTest
{
    protected const string IgnoringCase = "{ locale: 'en', strength: 2 }";

    protected IMongoTemplate Template => new MongoRepositoryFactory(Database).Template;

    protected BsonDocument Run(string command) => Database.RunCommand<BsonDocument>(command);

    protected void CreateIndex(string collection, string index) => Run($"{{ createIndexes: '{collection}', indexes: [{index}] }}");

    protected List<string> IndexNames(string collection) =>
        Database.GetCollection<BsonDocument>(collection).Indexes.List().ToList().ConvertAll(index => index["name"].AsString);

    protected string PlanOf(string find) =>
        Run($"{{ explain: {find}, verbosity: 'queryPlanner' }}")["queryPlanner"]["winningPlan"].ToJson();

    /// <summary>Starts twice. Neither start may warn, and the second must recognise what the first created.</summary>
    protected async Task StartTwiceAsync<T>(MappingConventions conventions = null)
        where T : class
    {
        Assert.That(await IndexStart.StartAsync<T>(Database, IndexMode.Create, conventions), Is.Empty);
        Assert.That(await IndexStart.StartAsync<T>(Database, IndexMode.Verify, conventions), Is.Empty);
    }
}
