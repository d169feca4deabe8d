namespace MongoRepositories.IntegrationTests.Projections;

public class ValueTests(Way way) : OrdersTest(way)
{
    public interface IOrders : IRepository<Order, int>
    {
        Task<List<string>> FindAddressCityByOrderByIdAsync();
        List<string> FindAddressCityByOrderById();
        Task<Page<string>> FindDistinctTagsByAsync(PageRequest page);
        Page<string> FindDistinctTagsBy(PageRequest page);
        List<int?> FindRatingByOrderById();
        decimal FindTotalByNumber(string number);
        int? FindIdByNumber(string number);
        List<Buyer> FindBuyerByOrderById();
        List<Address> FindAddressByNumber(string number);
        List<List<string>> FindTagsByStage(Stage stage);
        List<string> FindDistinctAddressCityBy(Sort sort);
        List<string> FindDistinctTop2TagsByOrderByTagsDesc();
        Page<string> FindDistinctTop2TagsByIdLessThan(int id, PageRequest page);
        Slice<string> FindDistinctLinesSkuBy(PageRequest page);
        string[] FindDistinctLinesNotesBy();
        IAsyncEnumerable<Stage> StreamDistinctStageBy();
        List<int?> FindDistinctRatingBy();
        List<decimal> FindDistinctTotalByStage(Stage stage);
        List<Buyer> FindDistinctBuyerBy();
        List<Buyer> FindDistinctWatchersBy();
    }

    private IOrders Orders => Orders<IOrders>();

    [Test]
    public async Task One_property_gives_a_value_for_each_match()
    {
        Assert.That(await Orders.FindAddressCityByOrderByIdAsync(), Is.EqualTo(["Oslo", "Bern", "Oslo", null]));
        AssertFetched("{ _id: 0, 'address.town': 1 }");
        Assert.That(Orders.FindRatingByOrderById(), Is.EqualTo(new int?[] { 4, null, 4, null }));
        Assert.That(Orders.FindBuyerByOrderById().Select(buyer => buyer?.Name), Is.EqualTo(["Ada", "Bo", "Ada", null]));
        Assert.That(Orders.FindAddressByNumber("A"), Is.EqualTo([new Address("Oslo", "Kai")]));
        Assert.That(Orders.FindTagsByStage(Stage.Paid).Single(), Is.EqualTo(["x", "y"]));
    }

    [Test]
    public void No_match_is_null_or_an_error_and_never_zero()
    {
        Assert.That((Orders.FindTotalByNumber("A"), Orders.FindIdByNumber("B")), Is.EqualTo((19.5m, 2)));
        Assert.That(Orders.FindIdByNumber("none"), Is.Null);
        Assert.That(() => Orders.FindTotalByNumber("none"), Throws.TypeOf<IncorrectResultSizeException>());
    }

    [Test]
    public async Task Distinct_values_are_ascending_and_without_null()
    {
        Assert.That(Orders.FindDistinctAddressCityBy(null), Is.EqualTo(["Bern", "Oslo"]));
        Assert.That(Orders.FindDistinctRatingBy(), Is.EqualTo([4]));
        Assert.That(Orders.FindDistinctTotalByStage(Stage.Open), Is.EqualTo([0m, 5m, 7m]));
        Assert.That(Orders.FindDistinctLinesNotesBy(), Is.EqualTo(["a", "b"]));
        Assert.That(await Orders.StreamDistinctStageBy().ToListAsync(), Is.EqualTo([Stage.Open, Stage.Paid]));
    }

    [Test]
    public void Distinct_references_are_loaded()
    {
        Assert.That(Orders.FindDistinctBuyerBy().Select(buyer => buyer.Name), Is.EqualTo(["Ada", "Bo"]));
        Assert.That(Orders.FindDistinctWatchersBy().Select(buyer => buyer.Name), Is.EqualTo(["Ada", "Bo"]));
    }

    [Test]
    public void Under_another_sort_key_a_value_takes_the_place_of_its_first_document()
    {
        Assert.That(Orders.FindDistinctAddressCityBy(Sort.ByDescending("Address.City")), Is.EqualTo(["Oslo", "Bern"]));
        Assert.That(Orders.FindDistinctAddressCityBy(Sort.ByDescending("Total")), Is.EqualTo(["Oslo", "Bern"]));
        Assert.That(Orders.FindDistinctAddressCityBy(Sort.By("Total")), Is.EqualTo(["Bern", "Oslo"]));
        Assert.That(Orders.FindDistinctAddressCityBy(Sort.By("Id")), Is.EqualTo(["Oslo", "Bern"]));
    }

    [Test]
    public async Task Pages_and_Top_count_values_and_not_documents()
    {
        var first = await Orders.FindDistinctTagsByAsync(PageRequest.Of(0, 2));
        var second = await Orders.FindDistinctTagsByAsync(PageRequest.Of(1, 2));

        Assert.That(first.Content.Concat(second.Content), Is.EqualTo(["x", "y", "z"]));
        Assert.That(first.TotalElements, Is.EqualTo(3));
        Assert.That(Orders.FindDistinctTop2TagsByOrderByTagsDesc(), Is.EqualTo(["z", "y"]));
        Assert.That(Orders.FindDistinctTop2TagsByIdLessThan(9, PageRequest.Of(0, 1)).TotalElements, Is.EqualTo(2));
        Assert.That(Orders.FindDistinctLinesSkuBy(PageRequest.Of(0, 1)), Is.EqualTo(new Slice<string>(["ink"], 0, 1, true)));
    }

    [Test]
    public void Query_filters_hide_values_too()
    {
        var orders = Create<IOrders>(mongo => mongo.AddQueryFilter<Order>(_ => order => order.Id != 2));

        Assert.That(orders.FindDistinctAddressCityBy(null), Is.EqualTo(["Oslo"]));
        Assert.That(orders.FindIdByNumber("B"), Is.Null);
    }
}
