using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class RenamingExamples : DatabaseTest
{
    public record Book(int Id, [FormerName("name")] string Title);

    [Test]
    public async Task A_pipeline_moves_every_document()
    {
        Store("book", "{ _id: 1, name: 'a' }", "{ _id: 2, title: 'b', name: 'stale' }", "{ _id: 3 }");
        var template = new MongoRepositoryFactory(Database).Template;

        BsonDocument[] stages = [BsonDocument.Parse("{ $set: { title: '$title' } }")];
        await template.UpdateMultiAsync(Builders<Book>.Filter.Empty, Builders<Book>.Update.Pipeline(stages));

        AssertStored("book", "{ _id: 1, title: 'a' }", "{ _id: 2, title: 'b' }", "{ _id: 3 }");
    }
}
