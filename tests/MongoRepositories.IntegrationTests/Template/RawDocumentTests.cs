using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Template;

public sealed class RawDocumentTests(Way way) : BothWaysTest(way)
{
    private static readonly FilterDefinition<BsonDocument> All = "{}";

    [Test]
    public async Task Documents_are_written_as_they_are([Values(0, 1, 2)] int options)
    {
        var raw = Twin(TemplateWith(options).InCollection("raw"));
        var (first, hex) = (new BsonDocument("Name", "a"), ObjectId.GenerateNewId().ToString());

        await raw.InsertAsync(first);
        await raw.SaveAllAsync([new BsonDocument { { "_id", hex }, { "Old", 1 } }, BsonDocument.Parse("{ _id: 0, Tags: [1, 2] }")]);
        await raw.SaveAsync(new BsonDocument { { "_id", hex }, { "Name", "b" } });
        await raw.UpdateFirstAsync<BsonDocument>("{ Tags: 2 }", "{ $set: { 'Tags.$': 3 } }");
        await raw.UpsertAsync(Builders<BsonDocument>.Filter.Eq("Name", "c"), Builders<BsonDocument>.Update.Inc("N", 1));
        Assert.That((await raw.FindAndModifyAsync<BsonDocument>("{ N: 1 }", "{ $inc: { N: 1 } }"))["N"].AsInt32, Is.EqualTo(2));
        Assert.That(await raw.RemoveAsync<BsonDocument>(one => one["N"] == 2), Is.EqualTo(1));
        var bulk = await raw.BulkWriteAsync<BsonDocument>(
            [new InsertOneModel<BsonDocument>(new("Name", "d")), new UpdateManyModel<BsonDocument>("{ Name: 'd' }", "{ $set: { N: 1 } }")]);
        Assert.That(await raw.RemoveAsync(bulk.Inserted[0]), Is.True);

        AssertStored("raw", "{ _id: 0, Tags: [1, 3] }", $"{{ _id: '{hex}', Name: 'b' }}", first.ToJson());
        Assert.That(await raw.FindByIdAsync<BsonDocument>(first["_id"].AsObjectId), Is.EqualTo(first));
    }

    [Test]
    public async Task Documents_are_read_by_their_stored_names([Values(0, 1, 2)] int options)
    {
        Store("raw", "{ _id: 1, A: { B: 3 } }", "{ _id: 2, A: { B: 2 } }", "{ _id: 3, A: { B: 2 }, _class: 'X' }");
        var raw = Twin(TemplateWith(options).InCollection("raw"));
        var (sort, grouping) = (Sort.By("A.B"), PipelineDefinition<BsonDocument, BsonDocument>.Create("{ $group: { _id: '$A.B' } }"));

        var window = await raw.ScrollAsync(All, ScrollPosition.Start, 2, sort);
        Assert.That(Ids(window.Content), Is.EqualTo([2, 3]));
        Assert.That(Ids((await raw.ScrollAsync(All, window.Next, 2, sort)).Content), Is.EqualTo([1]));
        Assert.That(Ids((await raw.FindPageAsync(All, PageRequest.Of(1, 2, sort))).Content), Is.EqualTo([1]));
        Assert.That(Ids(await raw.FindAsync<BsonDocument>(one => one["A"]["B"] > 2)), Is.EqualTo([1]));
        Assert.That(Ids(await raw.StreamAsync(All, Sort.By("_id")).ToListAsync()), Is.EqualTo([1, 2, 3]));
        Assert.That(Ids(await raw.AggregateAsync(grouping)), Is.EquivalentTo([2, 3]));
        Assert.That(Ids(raw.AsQueryable<BsonDocument>().Where(one => one["A"]["B"] == 2).OrderBy(one => one["_id"])), Is.EqualTo([2, 3]));
        Assert.That(await raw.DistinctAsync<BsonDocument, int>("A.B"), Is.EqualTo([2, 3]));
        Assert.That((await raw.CountAsync(All), await raw.EstimatedCountAsync<BsonDocument>()), Is.EqualTo((3, 3)));
        Assert.That((await raw.FindAndRemoveAsync<BsonDocument>("{ _id: 3 }"))["_class"].AsString, Is.EqualTo("X"));
        Assert.That(await raw.CreateIndexAsync(Builders<BsonDocument>.IndexKeys.Ascending("A.B")), Is.EqualTo("A.B_1"));
    }

    [Test]
    public async Task A_filtered_collection_is_refused_or_filtered()
    {
        Store("parked", "{ _id: 1, gone: true }", "{ _id: 2 }");
        Store("raw", "{ _id: 1 }");
        var template = TemplateWith(0);
        var union = PipelineDefinition<BsonDocument, BsonDocument>.Create("{ $unionWith: 'parked' }");

        Assert.That(() => template.Find(All), Throws.InvalidOperationException.With.Message.Contains("InCollection"));
        Assert.That(() => template.InCollection("parked").Remove(All), Throws.InvalidOperationException.With.Message.Contains("Parked"));
        Assert.That(Ids(await Twin(template.InCollection("raw")).AggregateAsync(union)), Is.EqualTo([1, 2]));
        Assert.That(await Twin(template.InCollection("parked").IgnoringFilters()).CountAsync(All), Is.EqualTo(2));
    }

    private static List<int> Ids(IEnumerable<BsonDocument> documents) => [.. documents.Select(document => document["_id"].AsInt32)];

    private IMongoTemplate TemplateWith(int options) => Container(mongo => (options switch
    {
        1 => mongo.UseSafeDefaults(),
        2 => mongo.UseConventions(MappingConventions.Driver),
        _ => mongo,
    }).AddRepository<IParked>()).CreateScope().ServiceProvider.GetRequiredService<IMongoTemplate>();

    public interface IParked : IRepository<Parked, int>;

    public sealed record Parked(int Id, [property: SoftDelete] bool Gone);
}
