using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Inspection;

public sealed class IndexAdviceTests
{
    private static readonly IReadOnlyList<IndexAdvice> Advice =
        new RepositoryInspector(builder => builder.AddRepository<IUnservedOrders>()).FindUnindexedMethods();

    [Test]
    public void Methods_that_an_index_serves_get_no_advice() =>
        Assert.That(new RepositoryInspector(builder => builder.AddRepository<IServedOrders>()).FindUnindexedMethods(), Is.Empty);

    [TestCase(nameof(IUnservedOrders.FindByTotalGreaterThanAndCustomerOrderByPlacedDesc), "{ buyer: 1, placed: -1, total: 1 }")]
    [TestCase(nameof(IUnservedOrders.FindByNumberOrCustomer), "{ buyer: 1 }")]
    [TestCase(nameof(IUnservedOrders.FindByTotal), "{ total: 1 }")]
    [TestCase(nameof(IUnservedOrders.FindByCoupon), "{ coupon: 1 }")]
    [TestCase(nameof(IUnservedOrders.FindByOrderByStatusAscTotalAsc), "{ status: 1, total: 1 }")]
    [TestCase(nameof(IUnservedOrders.FindByTagsContainingAndRatingsContaining), "{ tags: 1 }")]
    [TestCase(nameof(IUnservedOrders.FindByDestinationNear), "{ destination: '2dsphere' }")]
    [TestCase(nameof(IUnservedOrders.SearchByStatus), "{ '$**': 'text' }")]
    [TestCase(nameof(IUnservedOrders.Declared), "{ buyer: 1, coupon: -1, total: 1 }")]
    [TestCase(nameof(IUnservedOrders.Piped), "{ buyer: 1, total: -1 }")]
    public void An_unserved_method_is_given_its_keys_in_the_order_equality_sort_range(string method, string keys) =>
        Assert.That(Advice.Single(advice => advice.Method.Name == method).Keys, Is.EqualTo(BsonDocument.Parse(keys)));

    [Test]
    public void Declaring_the_advised_index_ends_the_advice()
    {
        const string Method = nameof(IUnservedOrders.FindByTotalGreaterThanAndCustomerOrderByPlacedDesc);
        var after = new RepositoryInspector(builder => builder
            .AddRepository<IUnservedOrders>()
            .Map<Order>(order => order.Annotate(new CompoundIndexAttribute("Customer", "-Placed", "Total"))));

        Assert.That(
            Advice.Single(advice => advice.Method.Name == Method).Declaration,
            Is.EqualTo("""[CompoundIndex("Customer", "-Placed", "Total")] on Order"""));
        Assert.That(after.FindUnindexedMethods().Select(advice => advice.Method.Name), Is.Not.Empty.And.No.Member(Method));
    }
}
