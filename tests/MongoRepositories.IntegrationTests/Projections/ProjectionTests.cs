using System.Text.Json;

namespace MongoRepositories.IntegrationTests.Projections;

public class ProjectionTests(Way way) : OrdersTest(way)
{
    public interface IOrders<TView> : IRepository<Order, int>
    {
        Task<TView> FindByNumberAsync(string number);
        TView FindByNumber(string number);
    }

    public interface IOrders : IRepository<Order, int>
    {
        Task<List<T>> FindByStageOrderByIdAsync<T>(Stage stage);
        Page<T> FindByStage<T>(Stage stage, PageRequest page);
        IAsyncEnumerable<Flat> StreamAllByOrderById();

        [Query("{ Total: { $gt: ?0 } }", Sort = "{ Total: -1 }")]
        List<Summary> Above(decimal total);
    }

    [Test]
    public async Task A_record_takes_the_stored_names_and_converters_of_the_entity()
    {
        Assert.That(await Read<Summary>("A"), Is.EqualTo(new Summary(1, "A", Stage.Paid, 19.5m)));
        AssertFetched("{ _id: 1, nr: 1, stage: 1, total: 1 }");
    }

    [Test]
    public async Task A_class_keeps_its_initializers_and_can_rename_a_member()
    {
        var dto = await Read<Dto>("B");

        Assert.That((dto.Label, dto.Rating, dto.Remark, dto.Shout), Is.EqualTo(("B", -1, "mine", "B!")));
        AssertFetched("{ _id: 0, nr: 1, rating: 1 }");
    }

    [Test]
    public async Task A_number_of_another_type_has_the_value_that_the_entity_would_have()
    {
        Assert.That(await Read<Widened>("A"), Is.EqualTo(new Widened(1, 19.5, 4, 12)));
        Assert.That(await Read<Widened>("D"), Is.EqualTo(new Widened(4, 0, null, null)));
        Assert.That(await Read<Narrowed>("B"), Is.EqualTo(new Narrowed(5)));
        Assert.That(() => Read<Narrowed>("A"), Throws.TypeOf<MappingException>().With.Message.Contains("exactly"));
    }

    [Test]
    public async Task Nested_projections_fetch_only_their_own_members()
    {
        var nested = await Read<Nested>("A");

        Assert.That(nested.Address, Is.EqualTo(new Town("Oslo")));
        Assert.That(nested.Lines, Is.EqualTo([new LineView("pen", "Rome"), new LineView("ink", null)]));
        AssertFetched("{ _id: 0, 'address.town': 1, 'lines.sku': 1, 'lines.origin.town': 1 }");
        Assert.That(await Read<Nested>("D"), Is.EqualTo(new Nested(null, null)));
    }

    [Test]
    public async Task Flattened_members_reach_into_documents_and_collections()
    {
        var flat = await Read<Flat>("A");

        Assert.That((flat.AddressCity, flat.Address_Street), Is.EqualTo(("Oslo", "Kai")));
        Assert.That(flat.LinesSku, Is.EqualTo(["pen", "ink"]));
        Assert.That(flat.LinesNotes, Is.EqualTo(new string[][] { ["a", "b"], [] }));
        AssertFetched("{ _id: 0, 'address.town': 1, 'address.street': 1, 'lines.sku': 1, 'lines.notes': 1 }");
        Assert.That(await Read<Flat>("D"), Is.EqualTo(new Flat(null, null, null, null)));
    }

    [Test]
    public async Task A_document_and_a_part_of_it_are_fetched_once()
    {
        Assert.That(await Read<WholeAndPart>("A"), Is.EqualTo(new WholeAndPart(new("Oslo", "Kai"), "Oslo")));
        AssertFetched("{ _id: 0, address: 1 }");
    }

    [Test]
    public async Task References_are_loaded()
    {
        var linked = await Read<Linked>("A");

        Assert.That(linked.Buyer, Is.EqualTo(new Buyer(1, "Ada")));
        Assert.That(linked.Watchers.Select(buyer => buyer.Name), Is.EqualTo(["Bo", "Ada"]));
    }

    [Test]
    public async Task The_ids_of_references_need_no_second_read()
    {
        var ids = await Read<LinkIds>("A");

        Assert.That(ids.BuyerId, Is.EqualTo(1));
        Assert.That(ids.WatchersId, Is.EqualTo([2, 1]));
        Assert.That(Commands.Names, Is.EqualTo(["find"]));
    }

    [Test]
    public async Task An_interface_is_filled_and_its_default_members_run()
    {
        var view = await Read<IView>("A");

        Assert.That((view.Title, view.Share(2), view.Buyer.Name), Is.EqualTo(("A to Oslo", 9.75m, "Ada")));
        AssertFetched("{ _id: 0, nr: 1, 'address.town': 1, total: 1, buyer: 1 }");
        view.Total = 4;
        Assert.That(view.Share(2), Is.EqualTo(2));
        Assert.That(JsonSerializer.Serialize<object>(view.Address), Is.EqualTo("""{"City":"Oslo"}"""));
    }

    [Test]
    public async Task A_body_given_to_an_inherited_property_is_kept()
    {
        Assert.That((await Read<IMasked>("B")).Number, Is.EqualTo("#2"));
        AssertFetched("{ _id: 1 }");
    }

    [Test]
    public async Task An_internal_interface_works() => Assert.That((await Read<IInternalView>("A")).Stage, Is.EqualTo(Stage.Paid));

    [Test]
    public async Task No_match_is_null() => Assert.That(await Read<IView>("none"), Is.Null);

    [Test]
    public async Task A_type_argument_chooses_the_rows_at_each_call()
    {
        var orders = new MongoRepositoryFactory(Database).Create<IOrders>();

        Assert.That((await orders.FindByStageOrderByIdAsync<INumbered>(Stage.Open)).Select(row => row.Number), Is.EqualTo(["B", "C", "D"]));
        Assert.That((await orders.FindByStageOrderByIdAsync<Order>(Stage.Paid)).Single().Buyer.Name, Is.EqualTo("Ada"));
        var page = orders.FindByStage<Flat>(Stage.Open, PageRequest.Of(0, 2, Sort.ByDescending("Total")));
        Assert.That((page.Content[0].AddressCity, page.Content[1].AddressCity, page.TotalElements), Is.EqualTo(("Oslo", "Bern", 3L)));
        Assert.That(
            () => orders.FindByStage<Buyer>(Stage.Open, PageRequest.Of(0, 2)),
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Buyer.Name matches no stored property"));
    }

    [Test]
    public async Task Streams_and_declared_queries_take_projections()
    {
        var orders = Orders<IOrders>();

        var cities = await orders.StreamAllByOrderById().Select(row => row.AddressCity).ToListAsync();

        Assert.That(cities, Is.EqualTo(["Oslo", "Bern", "Oslo", null]));
        Assert.That(orders.Above(6).Select(row => row.Total), Is.EqualTo([19.5m, 7m]));
    }

    private Task<TView> Read<TView>(string number) => Orders<IOrders<TView>>().FindByNumberAsync(number);
}
