using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Values;

public class WrapperCostTests : DatabaseTest
{
    private MongoRepositoryFactory _factory;
    private IOrders _orders;

    public readonly record struct Number(int Value);
    public sealed record Code(string Value);
    public sealed record Ticket(Code Id, [Version] long Version = 0);

    [Document("order"), CompoundIndex("Shop", "Rank")]
    public sealed record Order(Number Id, Number Shop = default, [Indexed] Number Rank = default);

    [Document("order"), CompoundIndex("Shop", "Rank")]
    public sealed record BareOrder(int Id, int Shop, [Indexed] int Rank);

    public interface IQueries<T, TNumber> : IMongoRepository<T, TNumber>
        where T : class
    {
        List<T> FindTop10ByShopOrderByRankDesc(TNumber shop);
        List<T> FindTop10ByShopAndRankGreaterThanOrderByRank(TNumber shop, TNumber rank);
        List<T> FindTop10ByRankGreaterThanOrderByRank(TNumber rank);
        List<T> FindTop10ByIdGreaterThanOrderById(TNumber id);
        Slice<T> FindByShop(TNumber shop, PageRequest page);
        Slice<T> FindBy(PageRequest page);
        Window<T> FindByShop(TNumber shop, Sort sort, ScrollPosition position, Limit limit);
        Window<T> FindBy(Sort sort, ScrollPosition position, Limit limit);
    }

    public interface IOrders : IQueries<Order, Number>;

    public interface IBareOrders : IQueries<BareOrder, int>;

    [SetUp]
    public void CreateRepository()
    {
        _factory = new(Database, mongo => mongo.UnwrapSingleValueTypes());
        _orders = _factory.Create<IOrders>();
    }

    [Test]
    public async Task After_one_seek_each_write_with_a_chosen_id_is_one_command()
    {
        var tickets = _factory.Create<IMongoRepository<Ticket, Code>>();
        _orders.Insert(new Order(new(1)));
        Assert.That(Commands.Names, Is.EqualTo(["find", "insert"]));
        tickets.Insert(new Ticket(new("a")));
        Commands.Clear();

        _orders.Insert(new Order(new(2)));
        _orders.Save(new Order(new(3)));
        _orders.SaveAll(_orders.FindAll());
        await _factory.Template.UpsertAsync(
            (Order order) => order.Id == new Number(4), Builders<Order>.Update.Set(order => order.Rank, new(1)));
        tickets.SaveAll([tickets.Save(new Ticket(new("b"))), new Ticket(new("c"))]);

        Assert.That(Commands.Names, Is.EqualTo(["insert", "update", "find", "update", "update", "update", "update"]));
        Assert.That(Stored("order").Select(order => order["_id"].AsInt32), Is.EqualTo([1, 2, 3, 4]));
    }

    [Test]
    public void The_seek_is_made_for_each_collection()
    {
        Store("old", "{ _id: { value: 1 } }");
        _factory.Template.Insert(new Order(new(1)));

        Assert.Throws<DuplicateKeyException>(() => _factory.Template.InCollection("old").Insert(new Order(new(1))));
    }

    [Test]
    public void An_old_id_that_is_imported_after_the_seek_and_loaded_is_not_stored_twice()
    {
        _orders.Save(new Order(new(1)));
        Store("order", "{ _id: { value: 2 } }");

        _orders.SaveAll(_orders.FindAll());

        Assert.That(Stored("order"), Has.Count.EqualTo(2));
    }

    [Test]
    public void Sorted_reads_examine_about_as_much_as_on_bare_values()
    {
        var plain = Database.GetCollection<BsonDocument>("order");
        plain.InsertMany(Enumerable.Range(1, 2000)
            .Select(id => new BsonDocument { ["_id"] = id, ["shop"] = id % 4, ["rank"] = 2000 - id }));
        plain.Indexes.CreateMany([new("{ shop: 1, rank: 1 }"), new("{ rank: 1 }")]);

        var bare = WorkOf(new MongoRepositoryFactory(Database).Create<IBareOrders>(), value => value);
        var wrapped = WorkOf(_orders, value => new Number(value));

        // The earlier form is one more place in the index for each range.
        Assert.That(wrapped.Where(read => read.Value > bare[read.Key] + 10).Select(read => $"{read}, bare {bare[read.Key]}"), Is.Empty);
        Assert.That(bare.Values, Has.All.GreaterThanOrEqualTo(10));
    }

    [Test]
    public void A_later_window_still_matches_both_forms()
    {
        Store("order", "{ _id: 1, shop: 1 }", "{ _id: 2, shop: { value: 1 } }", "{ _id: 3, shop: 2 }", "{ _id: 4, shop: 1 }");
        var next = _orders.FindByShop(new(1), Sort.By("Id"), ScrollPosition.Start, Limit.Of(1)).Next;

        var window = _orders.FindByShop(new(1), Sort.By("Id"), next, Limit.Of(5));

        Assert.That(window.Content.Select(order => order.Id.Value), Is.EqualTo([2, 4]));
    }

    private Dictionary<string, int> WorkOf<T, TNumber>(IQueries<T, TNumber> orders, Func<int, TNumber> number)
        where T : class
    {
        var (shop, middle, ten) = (number(1), number(1000), Limit.Of(10));
        Dictionary<string, int> work = new()
        {
            ["equality"] = Examined(() => orders.FindTop10ByShopOrderByRankDesc(shop)),
            ["equality and range"] = Examined(() => orders.FindTop10ByShopAndRankGreaterThanOrderByRank(shop, middle)),
            ["range"] = Examined(() => orders.FindTop10ByRankGreaterThanOrderByRank(middle)),
            ["range of ids"] = Examined(() => orders.FindTop10ByIdGreaterThanOrderById(middle)),
        };
        foreach (var key in new[] { "Id", "Rank" })
        {
            var sort = Sort.By(key);
            var next = orders.FindBy(sort, ScrollPosition.Start, ten).Next;
            work[$"page by {key}"] = Examined(() => orders.FindBy(PageRequest.Of(1, 10, sort)));
            work[$"window by {key}"] = Examined(() => orders.FindBy(sort, next, ten));
            work[$"shop's page by {key}"] = Examined(() => orders.FindByShop(shop, PageRequest.Of(1, 10, sort)));
            work[$"shop's window by {key}"] = Examined(() => orders.FindByShop(shop, sort, next, ten));
        }

        return work;
    }

    private int Examined(Action read)
    {
        Commands.Clear();
        read();
        return Commands.Named("find").Concat(Commands.Named("aggregate")).Sum(command =>
        {
            var sent = new BsonDocument(command.Where(field => field.Name is not (['$', ..] or "lsid")));
            var plan = Database.RunCommand<BsonDocument>(new BsonDocument("explain", sent));
            var work = (plan.Contains("stages") ? plan["stages"][0]["$cursor"] : plan)["executionStats"];
            return Math.Max(work["totalKeysExamined"].ToInt32(), work["totalDocsExamined"].ToInt32());
        });
    }
}
