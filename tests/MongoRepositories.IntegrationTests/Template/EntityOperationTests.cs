using System.Linq.Expressions;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Template;

public class EntityOperationTests(Way way) : TemplateTest(way)
{
    private static readonly Sort ByName = Sort.By("Name");
    private static readonly UpdateDefinition<Item> Restock = Builders<Item>.Update.Inc(item => item.Stock, 10);

    [Test]
    public async Task Reads_use_the_mapping_the_query_filter_and_references()
    {
        Assert.That((await Template.FindByIdAsync<Item>(TextId)).Shelf.Name, Is.EqualTo("top"));
        Assert.That(await Template.FindByIdAsync<Item>("h"), Is.Null);
        Assert.That((await Template.FindOneAsync<Item>(item => item.Id == TextId)).Name, Is.EqualTo("a"));
        Assert.That((await Template.FindFirstAsync<Item>(_ => true, Sort.ByDescending("Stock"))).Name, Is.EqualTo("c"));
        Assert.That(Names(await Template.FindAsync<Item>(item => item.Grade == Grade.High, ByName)), Is.EqualTo("bc"));
        Assert.That((await Template.FindPageAsync<Item>(_ => true, PageRequest.Of(0, 2, ByName))).TotalElements, Is.EqualTo(3));
        var window = await Template.ScrollAsync<Item>(_ => true, ScrollPosition.Start, 2, ByName);
        Assert.That(Names(Template.Scroll<Item>(_ => true, window.Next, 2, ByName).Content), Is.EqualTo("c"));
        Assert.That(Names(await Template.StreamAsync<Item>(_ => true, ByName).ToListAsync()), Is.EqualTo("abc"));
        Assert.That(Names(Template.Stream<Item>(item => item.Stock > 1, ByName)), Is.EqualTo("bc"));
        Assert.That(await Template.CountAsync<Item>(item => item.Stock > 1), Is.EqualTo(2));
        Assert.That(
            (await Template.ExistsAsync<Item>(item => item.Stock == 9), Template.Exists<Item>(_ => true)), Is.EqualTo((false, true)));
        Assert.ThrowsAsync<IncorrectResultSizeException>(() => Template.FindOneAsync<Item>(_ => true));
    }

    [Test]
    public async Task Saves_and_removals_check_versions_in_any_collection()
    {
        var archive = Template.InCollection("archive");
        var first = await Template.InsertAsync(new Item { Name = "d" });
        var more = await Template.InsertAllAsync([new Item { Name = "e" }]);
        await Template.SaveAsync(first);
        await Template.SaveAllAsync(more);
        archive.Insert(new Item { Name = "old" });

        Assert.That((first.Version, more[0].Version, archive.GetCollectionName<Item>()), Is.EqualTo((2, 2, "archive")));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Template.RemoveAsync(new Item { Id = first.Id, Version = 1 }));
        Assert.That(await Template.RemoveAsync(first), Is.True);
        Expression<Func<Item, bool>> high = item => item.Grade == Grade.High;
        Assert.That((await Template.FindAndRemoveAsync(high, Sort.ByDescending("Stock"))).Name, Is.EqualTo("c"));
        Assert.That(await Template.RemoveAsync(high), Is.EqualTo(1));
        Assert.That(await Template.RemoveAsync(Builders<Item>.Filter.Eq(item => item.Name, "e")), Is.EqualTo(1));
        Assert.That((StoredStocks(), Stored("archive").Count), Is.EqualTo(("a1 hidden9", 1)));
    }

    [Test]
    public async Task Updates_are_stamped_and_leave_hidden_documents_alone()
    {
        await Template.UpdateFirstAsync(item => item.Name == "a", Restock);
        var many = await Template.UpdateMultiAsync(item => item.Grade == Grade.High, Restock);
        var upsert = await Template.UpsertAsync(item => item.Name == "d", Restock);
        await Template.UpsertAsync(item => item.Id == TextId, Restock);
        var old = await Template.FindAndModifyAsync(item => item.Name == "d", Restock, new() { ReturnOld = true });

        Assert.That((many.ModifiedCount, old.Id, old.Stock, old.Version), Is.EqualTo((2L, upsert.UpsertedId.ToString(), 10, 1)));
        Assert.That(old.Changed, Is.Not.Null);
        Assert.That(StoredStocks(), Is.EqualTo("a21 b12 c13 d20 hidden9"));
    }

    [Test]
    public async Task Distinct_gives_the_visible_values_and_items()
    {
        Assert.That(await Template.DistinctAsync((Item item) => item.Grade), Is.EqualTo(new[] { Grade.High, Grade.Low }));
        Assert.That(Template.Distinct((Item item) => item.Name, item => item.Stock > 1), Is.EqualTo(new[] { "b", "c" }));
        Assert.That(await Template.DistinctAsync<Item, string>("Tags"), Is.EqualTo(new[] { "x", "y" }));
        Assert.That((await Template.DistinctAsync((Item item) => item.Shelf)).Single().Name, Is.EqualTo("top"));
        Assert.ThrowsAsync<ArgumentException>(() => Template.DistinctAsync((Item item) => item.Tags));
        Assert.ThrowsAsync<ArgumentException>(() => Template.DistinctAsync<Item, string>("Tags.0"));
        Assert.ThrowsAsync<UnknownPropertyException>(() => Template.DistinctAsync<Item, string>("Nme"));
    }

    [Test]
    public async Task Pipelines_are_written_and_read_with_the_mapping()
    {
        var all = new EmptyPipelineDefinition<Item>();
        var sums =
            await Template.AggregateAsync(all.Group(item => item.Grade, same => new { same.Key, Sum = same.Sum(item => item.Stock) }));
        var raw = PipelineDefinition<Item, Total>.Create("{ $group: { _id: null, stockSum: { $sum: '$stock' } } }");

        Assert.That(sums.Select(row => (row.Key, row.Sum)), Is.EquivalentTo(new[] { (Grade.Low, 1), (Grade.High, 5) }));
        Assert.That((await Template.AggregateAsync(all.Match(item => item.Id == TextId))).Single().Shelf.Name, Is.EqualTo("top"));
        Assert.That(await Template.AggregateAsync(raw), Is.EqualTo(new[] { new Total(6) }));
        Assert.That(await Template.AggregateAsync(PipelineDefinition<Item, Item>.Create("{ $out: 'copy' }")), Is.Empty);
        Assert.That(Stored("copy"), Has.Count.EqualTo(3));
    }

    [Test]
    public async Task A_bulk_write_stamps_filters_and_keeps_its_order()
    {
        var where = Builders<Item>.Filter;
        var result = await Template.BulkWriteAsync<Item>(
        [
            new InsertOneModel<Item>(new() { Name = "d" }),
            new UpdateManyModel<Item>(where.Empty, Restock),
            new UpdateOneModel<Item>(where.Eq(item => item.Name, "e"), Restock) { IsUpsert = true },
            new DeleteOneModel<Item>(where.Eq(item => item.Id, TextId)),
            new DeleteManyModel<Item>(where.Eq(item => item.Grade, Grade.High)),
        ]);

        Assert.That((result.MatchedCount, result.DeletedCount, result.UpsertedIds.Keys.Single()), Is.EqualTo((4L, 3L, 2)));
        Assert.That(Template.FindById<Item>(result.Inserted.Single().Id).Version, Is.EqualTo(2));
        Assert.That(StoredStocks(), Is.EqualTo("d10 e10 hidden9"));
    }

    [Test]
    public void A_bulk_write_says_how_far_it_came_and_refuses_a_replacement_up_front()
    {
        var restock = new UpdateOneModel<Item>("{ _id: 'b' }", Restock);
        Assert.ThrowsAsync<ArgumentException>(() => Template.BulkWriteAsync<Item>([restock, new ReplaceOneModel<Item>("{}", new())]));
        var error = Assert.ThrowsAsync<DuplicateKeyException>(
            () => Template.BulkWriteAsync<Item>([restock, new InsertOneModel<Item>(new() { Id = "h" }), restock]));

        Assert.That(error.Batch.WrittenIndexes, Is.EqualTo(new[] { 0 }));
        Assert.That(error.Batch.FailedIndexes, Is.EqualTo(new[] { 1, 2 }));
        Assert.That(StoredStocks(), Is.EqualTo("a1 b12 c3 hidden9"));
    }

    [Test]
    public void A_bulk_write_shows_its_deletes_to_listeners()
    {
        var listener = new Deletions();
        var template = Container(_ => { }, services => services.AddSingleton<IEntityListener<Item>>(listener))
            .GetRequiredService<IMongoTemplate>();
        var result =
            template.BulkWrite<Item>([new DeleteOneModel<Item>("{ grade: 'High' }"), new DeleteManyModel<Item>("{ grade: 'High' }")]);

        Assert.That((result.DeletedCount, StoredStocks()), Is.EqualTo((3L, "a1")));
        Assert.That(listener.Counts, Is.EqualTo(new[] { 1, 2 }));
    }

    public record Total(int StockSum);

    private sealed class Deletions : IEntityListener<Item>
    {
        public List<long> Counts { get; } = [];

        public ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken cancellationToken)
        {
            Counts.Add(count);
            return default;
        }
    }
}
