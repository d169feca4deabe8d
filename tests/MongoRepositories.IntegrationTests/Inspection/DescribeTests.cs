using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Inspection;

public sealed class DescribeTests : DatabaseTest
{
    private static void Configure(MongoRepositoriesBuilder builder) =>
        builder.AddRepository<IOrders>().AddQueryFilter<Order>(_ => order => order.Deleted == false);

    private static readonly RepositoryInspector Inspector = new(Configure);

    [Test]
    public async Task A_description_is_what_the_same_call_sends()
    {
        static Task Call(IOrders orders) =>
            orders.FindByCustomerAndTotalGreaterThanOrderByPlacedDescAsync("Lee", 9.5m, PageRequest.Of(2, 10));

        var described = Inspector.Describe<IOrders>(Call);
        await Call(new MongoRepositoryFactory(Database, Configure).Create<IOrders>());

        var sent = Commands.Only("find");
        using (Assert.EnterMultipleScope())
        {
            Assert.That((described.Command, described.Collection), Is.EqualTo(("find", sent["find"].AsString)));
            Assert.That(described.Filter, Is.EqualTo(sent["filter"]));
            Assert.That(described.Filter.Names, Is.EqualTo(new[] { "buyer", "total", "deleted" }));
            Assert.That(described.Sort, Is.EqualTo(sent["sort"]));
            Assert.That((described.Skip, described.Limit), Is.EqualTo((sent["skip"].ToInt64(), sent["limit"].ToInt64())));
        }
    }

    private static IEnumerable<TestCaseData> Calls()
    {
        static TestCaseData Case(string name, Func<IOrders, object> call, string command, string filter) =>
            new TestCaseData(call, command, filter).SetArgDisplayNames(name);

        yield return Case("stream", orders => orders.StreamByNumber("7"), "find", "{ number: '7', deleted: false }");
        yield return Case("count", orders => orders.CountByStatusAsync("open").AsTask(), "aggregate", "{ status: 'open', deleted: false }");
        yield return Case("update", orders => orders.UpdateByNumber("7", "paid"), "update", "{ number: '7', deleted: false }");
        yield return Case("transactional", orders => orders.Renumber("7"), "find", "{ number: '7', deleted: false }");
        yield return Case("by id", orders => orders.FindByIdAsync(3), "find", "{ _id: 3, deleted: false }");
        yield return Case(
            "example", orders => orders.FindAll(Example.Of(new Order { Customer = "Lee" })), "find", "{ buyer: 'Lee', deleted: false }");
        yield return Case("save", orders => orders.Save(new Order { Id = 3 }), "update", "{ _id: 3, deleted: false }");
        yield return Case("insert", orders => orders.Insert(new Order { Id = 3 }), "insert", "{ }");
        yield return Case("patch", orders => orders.Patch(3, new { Status = "paid" }), "findAndModify", "{ _id: 3, deleted: false }");
    }

    [TestCaseSource(nameof(Calls))]
    public void Every_route_is_described(Func<IOrders, object> call, string command, string filter)
    {
        var described = Inspector.Describe(call);

        Assert.That((described.Command, described.Filter), Is.EqualTo((command, BsonDocument.Parse(filter))));
    }

    [Test]
    public void A_method_without_a_result_is_described() => Assert.That(
        Inspector.Describe<IOrders>(orders => orders.DeleteByNumber("7")).ToString(),
        Is.EqualTo("""delete order { "filter" : { "number" : "7", "deleted" : false } }"""));

    [Test]
    public void An_update_shows_its_operators() => Assert.That(
        Inspector.Describe<IOrders>(orders => orders.UpdateByNumber("7", "paid")).Update,
        Is.EqualTo(BsonDocument.Parse("{ $set: { status: 'paid' } }")));

    [Test]
    public void A_container_is_inspected_without_sending_anything()
    {
        using var services = new ServiceCollection()
            .AddMongoRepositories(builder => Configure(builder.UseDatabase(_ => Database)))
            .BuildServiceProvider();

        var described = RepositoryInspector.For(services).Describe<IOrders>(orders => orders.DeleteAll());

        Assert.That(described.Filter, Is.EqualTo(new BsonDocument("deleted", false)));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void A_bad_argument_fails_as_it_would_in_a_real_call() => Assert.That(
        () => Inspector.Describe<IOrders>(orders => orders.FindAllAsync(Sort.By("Totl"))), Throws.TypeOf<UnknownPropertyException>());

    [Test]
    public void A_call_that_sends_nothing_is_an_error() => Assert.That(
        () => Inspector.Describe<IOrders>(orders => orders.FindAllById([])),
        Throws.InvalidOperationException.With.Message.Contains("no command"));

    [Test]
    public void Linq_is_refused_with_advice() => Assert.That(
        () => Inspector.Describe<IOrders>(orders => orders.AsQueryable()),
        Throws.TypeOf<NotSupportedException>().With.Message.Contains("ToString"));
}
