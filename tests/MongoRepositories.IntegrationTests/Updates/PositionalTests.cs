using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Updates;

public class PositionalTests : DatabaseTest
{
    private const string SetQuantity = "{ $set: { 'slots.$.q': 9 } }";

    private static readonly UpdateDefinition<Rack> Fill = Builders<Rack>.Update.Set("slots.$.q", 9);

    public enum Size { S, L }

    private IRacks Racks => new MongoRepositoryFactory(Database, mongo => mongo.Strict()).Create<IRacks>();

    private IMongoTemplate Template => new MongoRepositoryFactory(Database).Template;

    private string Quantities => string.Concat(Stored("rack")[0]["slots"].AsBsonArray.Select(slot => slot["q"]));

    [SetUp]
    public void StoreRack() => Store("rack", """
        { _id: 1, name: 'n', tags: ['x', 'y'], zones: ['p', 'q'], slots: [
            { sku: 'a', size: 'S', q: 0, bins: [{ n: 1 }] }, { sku: 'b', size: 'L', q: 0, bins: [] },
            { sku: 'a', size: 'L', q: 0, bins: [{ n: 1 }, { n: 2 }] }] }
        """);

    [TestCase("{ 'slots.sku': 'a', 'slots.size': 'L' }", "009")]
    [TestCase("{ 'slots.size': 'L', 'slots.sku': 'a' }", "009")]
    [TestCase("{ 'slots.size': 'S', 'slots.sku': 'b' }", "000")]
    [TestCase("{ $and: [{ slots: { $elemMatch: { sku: 'a' } } }, { slots: { $elemMatch: { size: 'L' } } }] }", "009")]
    [TestCase("{ 'slots.sku': 'a', tags: 'y' }", "900")]
    [TestCase("{ 'slots.sku': 'a', zones: 'q', name: 'n' }", "900")]
    [TestCase("{ 'slots.sku': 'a', zones: 'other' }", "000")]
    [TestCase("{ 'slots.sku': 'a', $or: [{ zones: 'q' }, { zones: 'r' }] }", "900")]
    [TestCase("{ 'slots.sku': 'a', $nor: [{ zones: { $ne: 'q' } }] }", "900")]
    [TestCase("{ 'slots.sku': 'a', $or: [{ zones: 'q', name: 'n' }, { zones: 'q', name: 'n' }] }", "900")]
    [TestCase("{ $or: [{ 'slots.sku': 'b' }, { 'slots.bins.n': 2 }], zones: 'p' }", "090")]
    [TestCase("{ 'slots.bins.n': 2, slots: { $size: 3 }, 'slots.0.sku': 'a' }", "009")]
    [TestCase("{ 'slots.sku': 'b', 'slots.size': { $ne: 'XL' } }", "090")]
    [TestCase("{ 'slots.sku': 'b', 'slots.size': { $ne: 'S' } }", "000")]
    [TestCase("{ slots: { $elemMatch: { sku: 'a', size: { $ne: 'S' } } }, zones: 'q' }", "009")]
    public async Task The_position_is_that_of_the_item_that_meets_all_conditions_on_its_list(string filter, string expected)
    {
        await Template.UpdateMultiAsync<Rack>(filter, SetQuantity);

        Assert.That(Quantities, Is.EqualTo(expected));
    }

    [TestCase("{ _id: 1 }", SetQuantity, "no condition")]
    [TestCase("{ zones: 'q' }", SetQuantity, "no condition")]
    [TestCase("{ 'slots.sku': { $ne: 'z' } }", SetQuantity, "negation")]
    [TestCase("{ $or: [{ 'slots.sku': 'b' }, { name: 'n' }] }", SetQuantity, "each branch")]
    [TestCase("{ $and: [{ 'slots.sku': 'a' }, { 'slots.sku': 'b' }] }", SetQuantity, "several")]
    [TestCase("{ tags: { $all: ['x', 'y'] } }", "{ $set: { 'tags.$': 'z' } }", "several")]
    [TestCase("{ 'slots.bins.n': 2 }", "{ $set: { 'slots.$[].bins.$.n': 3 } }", "outermost")]
    [TestCase("{ 'slots.sku': 'a', tags: 'y' }", "{ $set: { 'slots.$.q': 1, 'tags.$': 'z' } }", "one list")]
    public void A_position_that_the_filter_does_not_settle_is_refused(string filter, string update, string cause)
    {
        Commands.Clear();

        Assert.That(
            () => Template.UpdateFirstAsync<Rack>(filter, update),
            Throws.ArgumentException.With.Message.Contains(cause).And.Message.Contains("array filter"));
        Assert.That(Commands.Names, Is.Empty);
    }

    [TestCase("{ tags: 'y', zones: 'p' }")]
    [TestCase("{ tags: /^y/, zones: 'p' }")]
    [TestCase("{ tags: { $gt: 'x', $lt: 'z' } }")]
    [TestCase("{ $or: [{ tags: 'y' }, { tags: 'w' }] }")]
    public async Task A_plain_item_is_found_too(string filter)
    {
        await Template.UpdateFirstAsync<Rack>(filter, "{ $set: { 'tags.$': 'z' } }");

        Assert.That(Racks.FindById(1).Tags, Is.EqualTo(new[] { "x", "z" }));
    }

    [TestCase("{ _id: 1, tags: ['x', 'y'], zones: ['q'], slots: [{ sku: 'a', q: 1 }, { sku: 'b' }, { sku: 'a' }] }")]
    public async Task An_item_is_found_as_it_loads(string stored)
    {
        Database.DropCollection("rack");
        Store("rack", stored);
        var template = new MongoRepositoryFactory(Database, mongo => mongo.MatchAsLoaded()).Template;

        await template.UpdateFirstAsync(
            Builders<Rack>.Filter.Where(rack => rack.Tags.Contains("y") && rack.Slots.Any(slot => slot.Sku == "a" && slot.Quantity == 0)),
            Fill);

        Assert.That(Racks.FindById(1).Slots.Select(slot => slot.Quantity), Is.EqualTo(new[] { 1, 0, 9 }));
    }

    [Test]
    public async Task An_inner_list_of_a_numbered_item_has_a_position()
    {
        await Template.UpdateFirstAsync<Rack>("{ 'slots.2.bins.n': 2, zones: 'p' }", "{ $set: { 'slots.2.bins.$.n': 7 } }");

        Assert.That(Racks.FindById(1).Slots[2].Bins.Select(bin => bin.N), Is.EqualTo(new[] { 1, 7 }));
    }

    [TestCase("name")]
    [TestCase("query")]
    [TestCase("lambda")]
    [TestCase("modify")]
    [TestCase("bulk")]
    public async Task Every_route_finds_the_item_whatever_a_query_filter_tests(string route)
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo
            .AddQueryFilter<Rack>(_ => rack => rack.Zones.Contains("q") && rack.Slots.Any(slot => slot.Sku == "b")));
        var both = Builders<Rack>.Filter.Eq("slots.sku", "a") & Builders<Rack>.Filter.Eq("slots.size", "L");

        await (route switch
        {
            "name" => factory.Create<IRacks>().FillBySlotsSkuAndSlotsSizeAsync("a", Size.L),
            "query" => factory.Create<IRacks>().FillAsync("a", Size.L),
            "lambda" => factory.Template.UpdateFirstAsync(
                Builders<Rack>.Filter.Where(rack => rack.Slots.Any(slot => slot.Sku == "a" && slot.Size == Size.L)), Fill),
            "modify" => factory.Template.FindAndModifyAsync(both, Fill),
            _ => (Task)factory.Template.BulkWriteAsync<Rack>([new UpdateOneModel<Rack>(both, Fill)]),
        });

        Assert.That(Quantities, Is.EqualTo("009"));
    }

    [Test]
    public async Task A_query_filter_still_hides_its_documents_and_gives_no_position()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Rack>(_ => rack => rack.Zones.Contains("r")));

        await factory.Create<IRacks>().FillAsync("a", Size.L);

        Assert.That(Quantities, Is.EqualTo("000"));
        Assert.That(() => factory.Create<IRacks>().UpdateById(1, Fill), Throws.ArgumentException);
    }

    [Test]
    public async Task A_type_marker_that_is_a_list_does_not_move_the_position()
    {
        Store("shelf", "{ _id: 1, _t: ['Shelf', 'ColdShelf'], slots: [{ sku: 'a', q: 0 }, { sku: 'b', q: 0 }] }");

        await Template.UpdateFirstAsync<ColdShelf>("{ 'slots.sku': 'a' }", SetQuantity);

        AssertStored("shelf", "{ _id: 1, _t: ['Shelf', 'ColdShelf'], slots: [{ sku: 'a', q: 9 }, { sku: 'b', q: 0 }] }");
    }

    [Test]
    public async Task A_condition_on_another_list_still_uses_its_index()
    {
        Store("rack", Enumerable.Range(2, 50).Select(id => $"{{ _id: {id}, zones: ['r'], slots: [{{ sku: 'a' }}] }}"));
        Database.GetCollection<BsonDocument>("rack").Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ zones: 1 }"));
        Commands.Clear();

        await Template.UpdateMultiAsync<Rack>("{ 'slots.sku': 'a', zones: 'q' }", SetQuantity);

        var find = new BsonDocument { ["find"] = "rack", ["filter"] = Commands.Only("update")["updates"][0]["q"] };
        var explained = Database.RunCommand<BsonDocument>(new BsonDocument("explain", find));
        Assert.That(explained["executionStats"]["totalDocsExamined"].ToInt32(), Is.LessThanOrEqualTo(2));
    }

    [Test]
    public void Declared_array_filters_take_property_names_and_placeholders()
    {
        Racks.Restock(1, "a", Size.L, 2);

        Assert.That(Quantities, Is.EqualTo("001"));
        Assert.That(Racks.FindById(1).Slots[2].Bins.Select(bin => bin.N), Is.EqualTo(new[] { 1, 0 }));
    }

    [TestCase("{ 'one.Sku': 'a', 'one.Quantity': 0 }", "909")]
    [TestCase("{ 'one.quantity': 0, 'one.size': 1 }", "099")]
    [TestCase("{ 'one.q': 0, 'one.Size': { $ne: 1 } }", "900")]
    [TestCase("{ $or: [{ 'one.Sku': 'b' }, { 'one.Bins': { $elemMatch: { N: 2 } } }] }", "099")]
    public async Task The_array_filters_of_the_template_are_translated(string filter, string expected)
    {
        var options = new FindAndModifyOptions { ArrayFilters = [new JsonArrayFilterDefinition<Slot>(filter)] };

        await Template.FindAndModifyAsync<Rack>("{ _id: 1 }", "{ $set: { 'slots.$[one].q': 9 } }", options);

        Assert.That(Quantities, Is.EqualTo(expected));
    }

    [Test]
    public void An_array_filter_matches_an_id_in_both_forms()
    {
        const string Id = "65a000000000000000000001";
        Store("rack", $"{{ _id: 2, parts: [{{ _id: '{Id}', n: 0 }}, {{ _id: 'x', n: 0 }}, {{ _id: ObjectId('{Id}'), n: 0 }}] }}");

        Racks.Mark(2, Id);

        Assert.That(Racks.FindById(2).Parts.Select(part => part.N), Is.EqualTo(new[] { 1, 0, 1 }));
    }

    public record Bin(int N);

    public record Piece(string Id, int N);

    public record Slot(string Sku, Size Size, [Field("q")] int Quantity, List<Bin> Bins);

    public record Rack(int Id, string Name, List<string> Tags, List<string> Zones, List<Slot> Slots, List<Piece> Parts);

    [Document("shelf")]
    [MongoDB.Bson.Serialization.Attributes.BsonDiscriminator(RootClass = true)]
    public record Shelf(int Id, List<Slot> Slots);

    public record ColdShelf(int Id, List<Slot> Slots) : Shelf(Id, Slots);

    public interface IRacks : IMongoRepository<Rack, int>
    {
        [Update("{ $set: { 'Slots.$.Quantity': 9 } }")]
        Task FillBySlotsSkuAndSlotsSizeAsync(string sku, Size size);

        [Query("{ 'Slots.Sku': ?0, 'Slots.Size': ?1 }")]
        [Update("{ $set: { 'Slots.$.Quantity': 9 } }")]
        Task FillAsync(string sku, Size size);

        [Query("{ Id: ?id }")]
        [Update(
            "{ $inc: { 'Slots.$[slot].Quantity': 1 }, $set: { 'Slots.$[slot].Bins.$[bin].N': 0 } }",
            ArrayFilters = ["{ 'slot.Sku': ?sku, 'slot.Size': ?size }", "{ 'bin.N': { $gte: ?least } }"])]
        void Restock(int id, string sku, Size size, int least);

        [Query("{ Id: ?id }")]
        [Update("{ $set: { 'Parts.$[part].N': 1 } }", ArrayFilters = ["{ 'part.Id': ?part }"])]
        void Mark(int id, string part);
    }
}
