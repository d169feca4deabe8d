using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Support;

public sealed class DatabaseTestTests : DatabaseTest
{
    private IMongoCollection<BsonDocument> People => Database.GetCollection<BsonDocument>("people");

    [Test]
    public void Each_test_starts_with_no_collection_document_or_index([Range(1, 3)] int round)
    {
        Assert.That(Database.ListCollectionNames().ToList(), Is.Empty);

        // The unique index of an earlier round would refuse the second of these.
        People.InsertMany([new BsonDocument("name", "Ada"), new BsonDocument("name", "Ada")]);
        Assert.That(People.DeleteOne(new BsonDocument()).DeletedCount, Is.EqualTo(1));
        People.Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ name: 1 }", new CreateIndexOptions { Unique = true }));

        Assert.That(People.CountDocuments(new BsonDocument()), Is.EqualTo(1), $"round {round}");
    }

    [Test]
    public void The_connection_string_leads_to_the_same_database()
    {
        People.InsertOne(new BsonDocument("_id", 7));

        using var other = new MongoClient(ConnectionString);
        var people = other.GetDatabase(MongoUrl.Create(ConnectionString).DatabaseName).GetCollection<BsonDocument>("people");

        Assert.That(people.Find(new BsonDocument()).Single(), Is.EqualTo(new BsonDocument("_id", 7)));
    }

    [Test]
    public async Task Commands_are_recorded_in_order_as_they_were_sent()
    {
        await People.InsertManyAsync(Enumerable.Range(1, 3).Select(id => new BsonDocument("_id", id)));
        await People.Find("{ _id: { $gt: 0 } }", new FindOptions { BatchSize = 2 }).ToListAsync();

        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert", "find", "getMore" }));
        Assert.That(Commands.Only("insert")["documents"].ToJson(), Is.EqualTo("""[{ "_id" : 1 }, { "_id" : 2 }, { "_id" : 3 }]"""));
        Assert.That(Commands.Only("find")["filter"], Is.EqualTo(BsonDocument.Parse("{ _id: { $gt: 0 } }")));
    }

    [Test]
    public void A_transaction_keeps_its_writes_only_if_it_commits([Values] bool commit)
    {
        Database.CreateCollection("people");
        using var session = Client.StartSession();
        session.StartTransaction();
        People.InsertOne(session, new BsonDocument());

        if (commit)
        {
            session.CommitTransaction();
        }
        else
        {
            session.AbortTransaction();
        }

        Assert.That(People.CountDocuments(new BsonDocument()), Is.EqualTo(commit ? 1 : 0));
    }
}
