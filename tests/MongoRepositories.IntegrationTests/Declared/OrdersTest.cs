using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Declared;

/// <summary>
/// Stores four orders, and runs declared methods on them, as async methods in one fixture and blocking ones in the other.
/// </summary>
public abstract class OrdersTest(Way way) : BothWaysTest(way)
{
    protected const string First = "000000000000000000000001", Second = "000000000000000000000002";
    protected const string SellerId = "0000000000000000000000aa", Token = "0f8fad5b-d9cb-469f-a165-70867728950e";

    protected Action<MongoRepositoriesBuilder> Configure { get; set; }

    /// <summary>The first id is an ObjectId, and the second is hex that another program stored as text.</summary>
    [SetUp]
    public void StoreOrders()
    {
        Configure = null;
        Store("seller", $"{{ _id: ObjectId('{SellerId}'), name: 'Sam' }}");
        Store(
            "order",
            $$"""
            { _id: ObjectId('{{First}}'), number: 1, who: 'Ann', status: 'Open', day: 1, total: NumberDecimal('10.10'),
              token: UUID('{{Token}}'), placed: ISODate('2020-01-01T00:00:00Z'), coupon: 'C7', tags: ['a', 'b'], address: { town: 'Riga' },
              lines: [{ code: 'x', quantity: 1 }, { code: 'y', quantity: 5 }], seller: { $ref: 'seller', $id: ObjectId('{{SellerId}}') } }
            """,
            $$"""
            { _id: '{{Second}}', number: 2, who: 'A.n', status: 'Paid', day: 2, total: NumberDecimal('20'), tags: ['b'],
              placed: ISODate('2021-01-01T00:00:00Z'), address: { town: 'Oslo' }, lines: [{ code: 'y', quantity: 2 }] }
            """,
            "{ _id: 'c', number: 3, who: 'page?1', status: 'Paid', total: NumberDecimal('30'), tags: ['blue'], address: { town: 'Riga' } }",
            "{ _id: 'd', _class: 'RushOrder', number: 4, status: 'Open', total: NumberDecimal('40'), extra: { k: 1 }, legacy: true }");
        Commands.Clear();
    }

    protected static QueryAttribute Query(string filter) => new(filter);

    protected static AggregationAttribute Stages(params string[] stages) => new(stages);

    protected static int[] Numbers(IEnumerable<Order> orders) => [.. orders.Select(order => order.Number)];

    protected static void AssertJson(BsonValue actual, string json) =>
        Assert.That(actual, Is.EqualTo(BsonDocument.Parse($"{{ v: {json} }}")[0]));

    protected Func<object[], object> Register<TEntity>(Attribute[] attributes, Type result, object arguments, string name = "Run")
        where TEntity : class => EmittedMethod.Register<TEntity>(
            Database,
            mongo =>
            {
                mongo.AddConverter<Coupon, string>(coupon => $"C{coupon.Number}", text => new(text[1] - '0'));
                Configure?.Invoke(mongo);
            },
            attributes,
            result,
            arguments,
            name);

    protected Task<T> Run<T>(Attribute attribute, object arguments = null) => Run<T>([attribute], arguments);

    protected Task<T> Run<T>(Attribute[] attributes, object arguments = null, string name = "Run") =>
        RunOn<Order, T>(attributes, arguments, name);

    protected async Task<T> RunOn<TEntity, T>(Attribute[] attributes, object arguments = null, string name = "Run")
        where TEntity : class
    {
        var call = Register<TEntity>(attributes, IsBlocking ? typeof(T) : typeof(Task<T>), arguments, name);
        var result = call(EmittedMethod.ValuesOf(arguments));
        return IsBlocking ? (T)result : await (Task<T>)result;
    }

    protected Task RunVoid(params Attribute[] attributes) =>
        (Task)Register<Order>(attributes, IsBlocking ? typeof(void) : typeof(Task), null)([]) ?? Task.CompletedTask;

    protected async Task<List<T>> Stream<T>(Attribute attribute) =>
        await ((IAsyncEnumerable<T>)Register<Order>([attribute], typeof(IAsyncEnumerable<T>), null)([])).ToListAsync();

    protected async Task Finds(string filter, object arguments, params int[] numbers) =>
        Assert.That(Numbers(await Run<List<Order>>(Query(filter), arguments)), Is.EquivalentTo(numbers), filter);
}
