using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Servers;

/// <summary>What docs/servers.md says that MongoDB refuses, with the plain driver. A release that lifts a rule shows here.</summary>
public class ServerRuleTests : DatabaseTest
{
    [SetUp]
    public void CreateCollections()
    {
        Store("shop", "{ _id: 1, sells: 'tea', place: [0, 0] }");
        Run("{ createIndexes: 'shop', indexes: [{ key: { sells: 'text' }, name: 't' }, { key: { place: '2dsphere' }, name: 'g' }] }");
        Run("{ create: 'log', capped: true, size: 4096 }");
    }

    [TestCase("{ createIndexes: 'shop', indexes: [{ key: { name: 1 }, name: 'n' }] }")]
    [TestCase("{ insert: 'log', documents: [{ _id: 1 }] }")]
    [TestCase("{ count: 'shop' }")]
    public void A_transaction_refuses_what_runs_outside_one(string command)
    {
        using (var session = Client.StartSession())
        {
            session.StartTransaction();
            Assert.That(IsRefused(() => Database.RunCommand<BsonDocument>(session, command)));
        }

        Assert.That(IsRefused(() => Run(command)), Is.False);
    }

    [TestCase("{ update: 'shop', updates: [{ q: { $expr: { $gt: ['$a', '$b'] } }, u: { $set: { a: 1 } }, upsert: true }] }")]
    [TestCase("{ find: 'shop', filter: { $text: { $search: 'tea' }, place: { $nearSphere: [0, 0] } } }")]
    [TestCase("{ aggregate: 'shop', cursor: {}, pipeline: [{ $limit: 1 }, { $match: { $text: { $search: 'tea' } } }] }")]
    [TestCase("{ aggregate: 'shop', cursor: {}, pipeline: [{ $match: { $or: [{ $text: { $search: 'tea' } }, { a: 1 }] } }] }")]
    public void The_server_refuses(string command) => Assert.That(IsRefused(() => Run(command)));

    private static bool IsRefused(Func<BsonDocument> run)
    {
        try
        {
            return run().Contains("writeErrors");
        }
        catch (MongoCommandException)
        {
            return true;
        }
    }

    private BsonDocument Run(string command) => Database.RunCommand<BsonDocument>(command);
}
