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

    public sealed record Note
    {
        public string Id { get; set; }

        public string Text { get; set; }
    }

    public interface INoteRepository : IMongoRepository<Note, string>;
}
