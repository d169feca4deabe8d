using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class ExistingCollectionsExamples : DatabaseTest
{
    public enum Status { Draft, InReview }

    [Document("articles")]
    public class Article
    {
        public string? Id { get; set; }

        public Status Status { get; set; }

        [BsonRepresentation(BsonType.ObjectId)]
        public string? AuthorId { get; set; }

        [BsonExtraElements]
        public BsonDocument? Rest { get; set; }
    }

    [Test]
    public async Task The_check_finds_what_saving_would_change()
    {
        var database = Database;
        await database.GetCollection<BsonDocument>("articles").InsertManyAsync(
        [
            BsonDocument.Parse("{ status: 'IN_REVIEW', authorId: ObjectId('0123456789abcdef01234567'), __v: 0, _class: 'a.Article' }"),
            BsonDocument.Parse("{ _id: 'no-status' }"),
        ]);
        var template = new MongoRepositoryFactory(database, mongo =>
        {
            var names = new Dictionary<Status, string> { [Status.Draft] = "DRAFT", [Status.InReview] = "IN_REVIEW" };
            mongo.AddConverter<Status, string>(status => names[status], text => names.Single(name => name.Value == text).Key);
        }).Template;
        List<BsonValue> changed = [];

        var serializer = template.GetSerializer<Article>();
        await database.GetCollection<BsonDocument>("articles").Find("{}").ForEachAsync(stored =>
        {
            using var reader = new BsonDocumentReader(stored);
            var article = serializer.Deserialize(BsonDeserializationContext.CreateRoot(reader));
            if (!article.ToBsonDocument(serializer).ToHashSet().SetEquals(stored))
            {
                changed.Add(stored["_id"]);
            }
        });

        Assert.That(changed, Is.EqualTo(new BsonValue[] { "no-status" }));
    }

    [Test]
    public async Task A_collection_is_checked_and_normalized()
    {
        Store("articles", "{ _id: 'a', status: 1 }", "{ _id: 'b', status: 'DRAFT' }", "{ _id: 'c', status: 'Draft', authorId: 7 }");
        var template = new MongoRepositoryFactory(Database).Template;

        DataReport report = await template.CheckAsync<Article>();
        Console.WriteLine(report);

        long changed = await template.NormalizeAsync<Article>();

        Assert.That(report.Findings.Select(finding => $"{finding.Path} {finding.Count}"), Is.EqualTo(new[] { "authorId 1", "status 2" }));
        Assert.That(changed, Is.EqualTo(2));
    }
}
