using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Seeking;

/// <summary>Asks the server what a call's one command examines.</summary>
public abstract class SeekTest : DatabaseTest
{
    protected void Fill(string collection, IEnumerable<BsonDocument> documents, params string[] indexes)
    {
        var plain = Database.GetCollection<BsonDocument>(collection);
        plain.InsertMany(documents);
        Array.ForEach(indexes, keys => plain.Indexes.CreateOne(new CreateIndexModel<BsonDocument>(keys)));
    }

    protected (int Keys, int Documents) Examined(Action call)
    {
        Commands.Clear();
        call();
        Assert.That(Commands.Names, Has.Count.EqualTo(1));
        var sent = Commands.All[0].Where(field => field.Name is not (['$', ..] or "lsid" or "txnNumber" or "writeConcern"));
        var plan = Database.RunCommand<BsonDocument>(new BsonDocument("explain", new BsonDocument(sent)));
        var work = (plan.Contains("stages") ? plan["stages"][0]["$cursor"] : plan)["executionStats"];
        return (work["totalKeysExamined"].ToInt32(), work["totalDocsExamined"].ToInt32());
    }

    protected void AssertExaminesAtMost(int keys, int documents, Action call, string what)
    {
        var examined = Examined(call);
        Assert.That(examined.Keys, Is.InRange(1, keys), $"Keys for {what}");
        Assert.That(examined.Documents, Is.AtMost(documents), $"Documents for {what}");
    }
}
