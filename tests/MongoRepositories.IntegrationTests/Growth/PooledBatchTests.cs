using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Support;

namespace MongoRepositories.IntegrationTests.Growth;

/// <summary>The documents of a batch wait in pooled arrays, which the next batch uses again.</summary>
public class PooledBatchTests : DatabaseTest
{
    private INoteRepository Notes => new MongoRepositoryFactory(Database).Create<INoteRepository>();

    [Test]
    public async Task Concurrent_batches_of_all_sizes_each_store_their_own_documents()
    {
        var (notes, random) = (Notes, new Random(3));
        var batches = Enumerable.Range(0, 6)
            .Select(batch => Enumerable.Range(0, 120).Select(_ => new Note { Text = new((char)('a' + batch), random.Next(9_000)) }))
            .Select(batch => batch.ToList())
            .ToList();

        await Task.WhenAll(batches.Select(batch => Task.Run(async () =>
        {
            await notes.SaveAllAsync(batch);
            batch.ForEach(note => note.Text += "!");
            await notes.SaveAllAsync(batch);
        })));

        Assert.That(notes.FindAll().ToHashSet().SetEquals(batches.SelectMany(batch => batch)));
    }

    [Test]
    public void The_driver_s_error_still_holds_its_documents_after_another_batch()
    {
        var notes = Notes;
        notes.Insert(new Note { Id = "taken" });
        Note[] clashing = [new() { Id = "free", Text = "first" }, new() { Id = "taken", Text = "second" }];

        var error = Assert.Throws<DuplicateKeyException>(() => notes.InsertAll(clashing));
        notes.SaveAll([new Note { Text = "third" }, new Note { Text = "fourth" }]);

        var requests = ((MongoBulkWriteException<BsonDocument>)error.InnerException).Result.ProcessedRequests;
        var texts = requests.Cast<InsertOneModel<BsonDocument>>().Select(insert => insert.Document["text"].AsString);
        Assert.That(texts, Is.EquivalentTo(clashing.Select(note => note.Text)));
    }

    [Test]
    public void A_document_from_the_driver_s_error_can_be_corrected_and_sent_again()
    {
        Notes.Insert(new Note { Id = "taken", Text = "old" });
        var error = Assert.Throws<DuplicateKeyException>(() => Notes.InsertAll([new() { Id = "taken", Text = "new" }, new() { Id = "b" }]));
        var request = ((MongoBulkWriteException<BsonDocument>)error.InnerException).Result.ProcessedRequests[0];
        var refused = ((InsertOneModel<BsonDocument>)request).Document;

        Assert.That(BsonDocument.Parse(refused.ToJson()), Is.EqualTo(BsonDocument.Parse("{ _id: 'taken', text: 'new' }")));
        Database.GetCollection<BsonDocument>("note").InsertOne(refused.Set("_id", "free"));

        Assert.That(Notes.FindById("free").Text, Is.EqualTo("new"));
    }

    public sealed record Note
    {
        public string Id { get; set; }

        public string Text { get; set; }
    }

    public interface INoteRepository : IMongoRepository<Note, string>;
}
