using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Template;

public class DatabaseOperationTests(Way way) : TemplateTest(way)
{
    [Test]
    public async Task Collections_are_created_listed_and_dropped()
    {
        await Template.CreateCollectionAsync("log");
        await Template.DropCollectionAsync("shelf");

        Assert.That(await Template.ListCollectionNamesAsync(), Is.EqualTo(new[] { "item", "log" }));
        Assert.That(
            (await Template.CollectionExistsAsync("log"), await Template.CollectionExistsAsync("shelf")), Is.EqualTo((true, false)));
        Assert.ThrowsAsync<ArgumentException>(() => Template.CreateCollectionAsync("a$b"));
    }

    [Test]
    public async Task An_index_has_its_keys_and_partial_filter_in_stored_names()
    {
        await Template.EnsureIndexesAsync();
        await Template.EnsureIndexesAsync<Item>();
        var name = await Template.CreateIndexAsync(
            Builders<Item>.IndexKeys.Ascending(item => item.Name),
            new CreateIndexOptions<Item> { Unique = true, PartialFilterExpression = Builders<Item>.Filter.Gt(item => item.Stock, 0) });
        var index = (await Template.ListIndexesAsync<Item>()).Single(one => one["name"] == "n_1");
        await Template.DropIndexAsync<Item>(name);

        Assert.That((index["unique"].ToBoolean(), index["partialFilterExpression"].ToJson()),
            Is.EqualTo((true, """{ "stock" : { "$gt" : 0 } }""")));
        Assert.That(await Template.ListIndexesAsync<Item>(), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task Commands_and_callbacks_see_every_document_and_have_their_errors_translated()
    {
        Assert.That((await Template.ExecuteCommandAsync(new("count", "item")))["n"].ToInt32(), Is.EqualTo(4));
        Assert.That(await Template.ExecuteAsync<Item, long>((items, session) => items.CountDocumentsAsync(session, "{}")), Is.EqualTo(4));
        Assert.That(Template.Execute<Item, long>((items, session) => items.CountDocuments(session, "{}")), Is.EqualTo(4));
        Assert.That(Template.Execute((database, _) => database.DatabaseNamespace), Is.EqualTo(Database.DatabaseNamespace));
        Assert.ThrowsAsync<DataAccessException>(() => Template.ExecuteCommandAsync(new("noSuchCommand", 1)));
        Assert.ThrowsAsync<DuplicateKeyException>(() => Template.ExecuteAsync(async (database, session) =>
        {
            await database.GetCollection<BsonDocument>("item").InsertOneAsync(session, new("_id", "b"));
            return true;
        }));
    }

    [Test]
    public async Task A_file_comes_back_from_the_bucket()
    {
        var bucket = Template.GetGridFSBucket(new() { BucketName = "scans", ChunkSizeBytes = 2 });
        var id = await bucket.UploadFromBytesAsync("a.bin", [1, 2, 3]);

        Assert.That(await bucket.DownloadAsBytesAsync(id), Is.EqualTo(new byte[] { 1, 2, 3 }));
        Assert.That(Stored("scans.chunks"), Has.Count.EqualTo(2));
    }
}
