using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Declared;

public class AggregationTests(Way way) : OrdersTest(way)
{
    private const string ByStatus = "{ $group: { _id: '$Status', Sum: { $sum: '$Total' } } }", OnlyFirst = "{ $match: { Number: 1 } }";

    private static readonly Revenue Open = new(Status.Open, 50.1m), Paid = new(Status.Paid, 50);

    public sealed record Revenue([Id] Status Status, decimal Sum);

    public sealed record Sold(string Customer, List<Seller> Sellers);

    [Test]
    public async Task A_pipeline_gives_entities_DTOs_documents_and_streams()
    {
        var entity = await Run<Order>(Stages("{ $match: { Customer: ?0 } }", "{ $limit: ?1 }"), new { who = "Ann", most = 1 });

        Assert.That(entity.Seller.Name, Is.EqualTo("Sam"));
        Assert.That(await Run<List<Revenue>>(Stages(ByStatus, "{ $sort: { Sum: -1 } }")), Is.EqualTo([Open, Paid]));
        Assert.That(await Stream<Revenue>(Stages(ByStatus, "{ $sort: { Sum: 1 } }")), Is.EqualTo([Paid, Open]));
        AssertJson(await Run<BsonDocument>(Stages(OnlyFirst, "{ $project: { Id: 0, Customer: 1 } }")), "{ who: 'Ann' }");
    }

    [Test]
    public async Task A_scalar_is_the_one_field_of_its_row()
    {
        Assert.That(await Run<decimal>(Stages("{ $group: { _id: null, all: { $sum: '$Total' } } }")), Is.EqualTo(100.1m));
        Assert.That(await Run<List<Status>>(Stages("{ $group: { _id: '$Status' } }")), Is.EquivalentTo([Status.Open, Status.Paid]));
        Assert.That(await Run<string>(Stages(OnlyFirst, "{ $project: { Id: 1 } }")), Is.EqualTo(First));
        Assert.That(await Run<List<Status>>(Stages(ByStatus, "{ $project: { _id: 1 } }")), Has.Count.EqualTo(2));
        Assert.That(await Run<int>(Stages("{ $match: { Number: 9 } }", "{ $count: 'n' }")), Is.Zero);
        Assert.That(await Run<int?>(Stages("{ $match: { Number: 9 } }", "{ $project: { Number: 1 } }")), Is.Null);
        await Assert.ThatAsync(
            () => Run<string>(Stages(OnlyFirst, "{ $project: { Customer: 1, Status: 1 } }")), Throws.TypeOf<MappingException>());
    }

    [Test]
    public async Task A_missing_scalar_is_null_and_never_the_id() => Assert.That(
        await Run<List<string>>(Stages("{ $sort: { Number: 1 } }", "{ $project: { Customer: 1 } }")),
        Is.EqualTo(["Ann", "A.n", "page?1", null]));

    [Test]
    public async Task A_pipeline_is_paged_and_sliced_by_the_names_of_its_result()
    {
        var page = await Run<Page<Revenue>>(Stages(ByStatus), new { page = PageRequest.Of(0, 1, Sort.By("sum")) });
        var slice = await Run<Slice<Revenue>>(Stages(ByStatus), new { page = PageRequest.Of(1, 1, Sort.ByDescending("Status")) });

        Assert.That((page.Content.Single(), page.TotalElements), Is.EqualTo((Paid, 2L)));
        Assert.That((slice.Content.Single(), slice.HasNext), Is.EqualTo((Open, false)));
        Assert.That(
            Numbers(await Run<List<Order>>(Stages("{ $match: {} }"), new { sort = Sort.By("Customer") })), Is.EqualTo([4, 2, 1, 3]));
        await Assert.ThatAsync(
            () => Run<List<Revenue>>(Stages(ByStatus), new { sort = Sort.By("$where") }), Throws.TypeOf<UnknownPropertyException>());
    }

    [Test]
    public async Task A_page_keeps_the_order_of_the_pipeline_and_the_id_breaks_its_ties()
    {
        var page = await Run<Page<Order>>(Stages("{ $sort: { Status: -1 } }"), new { page = PageRequest.Of(0, 2) });

        Assert.That(Numbers(page.Content), Is.EqualTo([2, 3]));
        AssertJson(Commands.Named("aggregate")[0]["pipeline"][0], "{ $sort: { status: -1, _id: 1 } }");
    }

    [TestCase("{ $out: 'revenue' }")]
    [TestCase("{ $merge: { into: 'revenue' } }")]
    public async Task A_pipeline_that_writes_reads_nothing_back_and_is_filtered_too(string output)
    {
        Configure = mongo => mongo.AddQueryFilter<Order>(_ => order => order.Number == 2);

        await RunVoid(Stages(ByStatus, output));

        Assert.That(Commands.Names, Is.EqualTo(["aggregate"]));
        AssertJson(Stored("revenue").Single(), "{ _id: 'Paid', Sum: NumberDecimal('20') }");
    }

    [Test]
    public async Task Query_filters_and_the_subclass_come_before_the_first_stage()
    {
        Assert.That(await RunOn<RushOrder, Revenue>([Stages(ByStatus)]), Is.EqualTo(new Revenue(Status.Open, 40)));

        Configure = mongo => mongo.AddQueryFilter<Order>(_ => order => order.Number > 2);
        var page = await Run<Page<Order>>(Stages("{ $set: { Number: 7 } }"), new { page = PageRequest.Of(0, 1) });
        Assert.That(page.TotalElements, Is.EqualTo(2));
        Assert.That(await Run<int>(Stages("{ $match: { Number: { $lt: 4 } } }", "{ $count: 'n' }")), Is.EqualTo(1));
    }

    [Test]
    public async Task A_lookup_uses_the_stored_names_of_the_other_collection_and_its_filters()
    {
        Configure = mongo => mongo.AddQueryFilter<Seller>(_ => seller => seller.Id != "hidden");
        Store("seller", "{ _id: 's', name: 'Ann' }", "{ _id: 'hidden', name: 'Ann' }");

        var sold = await Run<Sold>(
            Stages(OnlyFirst, "{ $lookup: { from: 'seller', localField: 'Customer', foreignField: 'name', as: 'Sellers' } }"));

        Assert.That((sold.Customer, sold.Sellers.Single().Id), Is.EqualTo(("Ann", "s")));
    }

    [TestCase("?0")]
    [TestCase("'?0'")]
    [TestCase("{ $concat: [?0, ''] }")]
    [TestCase("{ $literal: ?0 }")]
    public async Task Text_that_starts_with_a_dollar_stays_text(string expression) => Assert.That(
        await Run<string>(Stages(OnlyFirst, $"{{ $project: {{ echo: {expression} }} }}"), new { text = "$who" }), Is.EqualTo("$who"));

    [TestCase("{ $sum: { $map: { input: '$Lines', in: '$$this.Quantity' } } }", 6)]
    [TestCase("{ $size: { $filter: { input: '$Lines', as: 'line', cond: { $eq: ['$$line.Sku', 'y'] } } } }", 1)]
    [TestCase("{ $reduce: { input: '$Lines', initialValue: 0, in: { $add: ['$$value', '$$this.Quantity'] } } }", 6)]
    [TestCase("{ $sum: { $map: { input: { $filter: { input: '$Lines', cond: true } }, as: 'l', in: '$$l.Quantity' } } }", 6)]
    [TestCase("{ $add: ['$$ROOT.Number', '$$CURRENT.Number'] }", 2)]
    public async Task Properties_are_mapped_behind_variables(string expression, int expected) =>
        Assert.That(await Run<int>(Stages(OnlyFirst, $"{{ $project: {{ n: {expression} }} }}")), Is.EqualTo(expected));

    [Test]
    public async Task Properties_are_mapped_after_a_part_becomes_the_document()
    {
        var lines = await Run<List<Line>>(Stages(
            "{ $unwind: '$Lines' }", "{ $replaceWith: '$Lines' }", "{ $match: { Sku: 'y' } }", "{ $sort: { Quantity: 1 } }"));

        Assert.That(lines, Is.EqualTo([new Line("y", 2), new Line("y", 5)]));
    }

    [Test]
    public async Task A_computed_field_may_resemble_a_property() => Assert.That(
        await Run<int>(Stages("{ $set: { Numbers: { $multiply: ['$Number', 2] } } }", "{ $match: { Numbers: 8 } }", "{ $count: 'n' }")),
        Is.EqualTo(1));
}
