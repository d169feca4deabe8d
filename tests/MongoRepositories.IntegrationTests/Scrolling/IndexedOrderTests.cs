using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Scrolling;

/// <summary>Pages and windows under known indexes, whether or not the server has them, against one read by the driver.</summary>
public class IndexedOrderTests(Way way) : BothWaysTest(way)
{
    private const string Missing = "undefined";

    private static readonly string[] Scalars =
    [
        Missing, Missing, "null", "null", "NaN", "-Infinity", "0", "-0.0", "1", "1.0", "NumberLong(1)", "NumberDecimal('2.5')", "7", "''",
        "'a'", "'A'", "'á'", "'b'", "'B'", "'a-b'", "'ab'", "'x01'", "'x1'", "'$gt'", "{ k: 1 }", "{ k: 'a' }", "{ k: 'A' }", "true",
        "ISODate('2020-01-01')", "ObjectId('000000000000000000000001')", "BinData(0, 'AQ==')", "Timestamp(1, 1)",
    ];

    private static readonly string[] Oddities = ["[]", "[1, 9]", "['a', 0]", "[[1]]", "[[1], 2]", "[null]", "/x/", "MinKey", "MaxKey"];

    private static readonly Collation Loose =
        new("en", strength: CollationStrength.Primary, numericOrdering: true, alternate: CollationAlternate.Shifted);

    public enum Setting { Declared, Indexed, DefaultCollation, QueryCollation, View, QueryFilter, Transaction }

    // No test makes the unique index, so that U has ties.
    [Document("cell"), CompoundIndex("B", "-A"), CompoundIndex("Group", "B"), CompoundIndex("A", "B", "Id")]
    public record Cell(BsonValue Id, int Serial, int Group, [Indexed] BsonValue A, BsonValue B, [Indexed(Unique = true)] BsonValue U);

    [Document("cell")]
    public record UndeclaredCell(BsonValue Id, int Serial, int Group, BsonValue A, BsonValue B, BsonValue U);

    [Document("cell")]
    public record CollatedCell(BsonValue Id, int Serial, [Indexed(Collation = "{ locale: 'en', strength: 1 }")] BsonValue A);

    [Document("cell")]
    public record RenamedCell(int Id, [Indexed, FormerName("old")] int A);

    public interface ICells : IMongoRepository<Cell, BsonValue>
    {
        [QueryOptions(AllowDiskUse = true)]
        Task<Slice<Cell>> FindByGroupInAndSerialNotAsync(int[] groups, int serial, PageRequest page, Collation collation);

        [QueryOptions(AllowDiskUse = true)]
        Slice<Cell> FindByGroupInAndSerialNot(int[] groups, int serial, PageRequest page, Collation collation);

        [QueryOptions(AllowDiskUse = true)]
        Task<Window<Cell>> FindByGroupInAsync(int[] groups, Sort sort, Limit size, ScrollPosition at, Collation collation);

        [QueryOptions(AllowDiskUse = true)]
        Window<Cell> FindByGroupIn(int[] groups, Sort sort, Limit size, ScrollPosition at, Collation collation);

        Slice<int> FindSerialBy(PageRequest page);

        [Query("{}", Fields = "{ U: 0 }")]
        List<Cell> WithoutU(PageRequest page);

        [Query("{ $where: 'this.serial > 1' }")]
        List<Cell> ByScript(PageRequest page);
    }

    public interface IUndeclaredCells : IRepository<UndeclaredCell, BsonValue>
    {
        [QueryOptions(AllowDiskUse = true)]
        Slice<int> FindSerialByGroupIn(int[] groups, PageRequest page, Collation collation);

        [QueryOptions(AllowDiskUse = true)]
        Window<int> FindSerialByGroupIn(int[] groups, Sort sort, Limit size, ScrollPosition at, Collation collation);
    }

    public interface ICollatedCells : IRepository<CollatedCell, BsonValue>
    {
        [QueryOptions(Collation = "{ locale: 'en', strength: 1 }")]
        List<int> FindSerialBy(PageRequest page);
    }

    private IMongoCollection<BsonDocument> Raw => Database.GetCollection<BsonDocument>("cell");

    [Test]
    public async Task Pages_equal_one_sorted_read([Values] Setting setting, [Range(1, 3)] int seed)
    {
        var random = new Random((seed * 100) + (int)setting);
        string[] values = seed == 3 ? [.. Scalars, .. Oddities, .. Oddities] : Scalars;
        await RunAsync(setting, random, values, async (cells, order, groups, collation) =>
        {
            var size = random.Next(2, 9);
            var expected = OneSortedRead(setting, order, groups).FindAll(serial => serial != 5);
            for (var number = 0; number * size <= expected.Count; number++)
            {
                var slice = await cells.FindByGroupInAndSerialNotAsync(groups, 5, PageRequest.Of(number, size, SortOf(order)), collation);

                Assert.That(slice.Content.Select(cell => cell.Serial), Is.EqualTo(expected.Skip(number * size).Take(size)), $"{order}");
                Assert.That(slice.HasNext, Is.EqualTo((number + 1) * size < expected.Count));
            }
        });
    }

    [Test]
    public async Task Windows_equal_one_sorted_read([Values] Setting setting, [Range(1, 2)] int seed)
    {
        var random = new Random((seed * 100) + (int)setting);
        await RunAsync(setting, random, Scalars, async (cells, order, groups, collation) =>
        {
            var (size, backward) = (Limit.Of(random.Next(2, 9)), random.Next(2) == 0);

            var windows = await Walk.AllAsync(at => cells.FindByGroupInAsync(groups, SortOf(order), size, at, collation), backward);

            var serials = windows.SelectMany(window => window.Content).Select(cell => cell.Serial);
            Assert.That(serials, Is.EqualTo(OneSortedRead(setting, order, groups)), $"{order}, backward {backward}");
        });
    }

    [Test]
    public async Task Listed_indexes_change_no_page_and_no_window_even_once_they_are_dropped(
        [Values(Setting.Indexed, Setting.DefaultCollation, Setting.QueryCollation, Setting.View)] Setting setting, [Values] bool hasArrays)
    {
        var random = new Random((int)setting + (hasArrays ? 10 : 20) + (IsBlocking ? 100 : 0));
        StoreCells(setting, random, hasArrays ? [.. Scalars, .. Oddities] : Scalars);
        var (cells, collation) = (Factory().Create<IUndeclaredCells>(), setting == Setting.QueryCollation ? Loose : null);
        if (collation is not null)
        {
            Raw.Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ a: -1 }", new() { Collation = collation }));
        }

        // After so many rows, the next page lists the indexes.
        cells.FindSerialByGroupIn([0], PageRequest.Of(0, 500, Sort.By("Serial")), collation);
        foreach (var keys in new[] { "a", "u", "b,a", "a,b", "drop", "a", "b" })
        {
            if (keys == "drop")
            {
                Database.GetCollection<BsonDocument>(setting == Setting.View ? "source" : "cell").Indexes.DropAll();
                continue;
            }

            var (order, size) = (RandomOrder(keys, random), random.Next(5, 9));
            int[] groups = random.Next(2) == 0 ? [0] : [0, 1];
            var expected = OneSortedRead(setting, order, groups);
            var pages = Enumerable.Range(0, (expected.Count / size) + 1)
                .SelectMany(number => cells.FindSerialByGroupIn(groups, PageRequest.Of(number, size, SortOf(order)), collation).Content);
            Assert.That(pages.ToList(), Is.EqualTo(expected), $"{order}");
            if (!hasArrays)
            {
                var windows = await Walk.RowsAsync(
                    at => cells.FindSerialByGroupIn(groups, SortOf(order), Limit.Of(size), at, collation), backward: random.Next(2) == 0);
                Assert.That(windows, Is.EqualTo(expected), $"{order}");
            }
        }

        Assert.That(Commands.Named("aggregate"), setting == Setting.View ? Is.Empty : Is.Not.Empty);
    }

    [Test]
    public void A_stray_array_is_still_refused_by_a_window([Values("[]", "[2]", "['x']")] string array, [Values] bool backward)
    {
        StoreKeys("null", "null", "1", "5", "7", array);
        Raw.Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ a: 1 }"));
        var cells = Create<ICells>();

        Assert.That(
            () => Walk.RowsAsync(at => cells.FindByGroupIn([0], Sort.By("A"), Limit.Of(1), at, null), backward),
            Throws.TypeOf<DataAccessException>().With.Message.Contains("holds Array"));
    }

    [TestCase("{ delete: 'cell', deletes: [{ q: { a: { $lte: 20 } }, limit: 0 }] }", ExpectedResult = new[] { 2, 3, 4 })]
    [TestCase("{ insert: 'cell', documents: [{ _id: 9, serial: 9 }] }", ExpectedResult = new[] { 9, 0, 1 })]
    [TestCase("{ update: 'cell', updates: [{ q: { a: 10 }, u: { $set: { a: 99 } } }] }", ExpectedResult = new[] { 1, 2, 3 })]
    [TestCase("{ update: 'cell', updates: [{ q: { a: 60 }, u: { $set: { a: 20 } } }] }", ExpectedResult = new[] { 0, 1, 5 })]
    public int[] A_write_between_the_two_commands_gives_the_page_after_that_write(string write)
    {
        StoreKeys("10", "20", "30", "40", "50", "60");
        using var client = new OwnClient(ConnectionString, settings => settings.ClusterConfigurator = cluster =>
            cluster.Subscribe<CommandSucceededEvent>(done =>
            {
                if (done.CommandName == "aggregate")
                {
                    Database.RunCommand<BsonDocument>(write);
                }
            }));

        var slice = new MongoRepositoryFactory(client.Database).Create<ICells>().FindSerialBy(PageRequest.Of(0, 3, Sort.By("A")));

        Assert.That(slice.HasNext);
        return [.. slice.Content];
    }

    [Test]
    public void Text_that_only_the_collection_takes_as_equal_is_a_tie([Values("'B'", "'b-'", "'ḃ'")] string spelling)
    {
        Database.CreateCollection("cell", new() { Collation = Loose });
        Store("cell", $"{{ _id: 3, serial: 3, u: {spelling} }}", "{ _id: 2, serial: 2, u: 'b' }", "{ _id: 1, serial: 1, u: 'a' }");

        Assert.That(Create<ICells>().FindSerialBy(PageRequest.Of(0, 3, Sort.By("U"))).Content, Is.EqualTo([1, 2, 3]));
    }

    [Test]
    public void A_window_by_a_unique_key_goes_on_when_its_last_row_is_gone_or_replaced([Values(null, 0, 9)] int? newId)
    {
        StoreKeys("10", "20", "30", "40", "50");
        var cells = Create<ICells>();
        var first = cells.FindByGroupIn([0], Sort.By("U"), Limit.Of(2), null, null);
        Raw.DeleteMany("{ u: { $lte: 20 } }");
        if (newId is not null)
        {
            Store("cell", $"{{ _id: {newId}, serial: {newId}, group: 0, u: 20 }}");
        }

        var second = cells.FindByGroupIn([0], Sort.By("U"), Limit.Of(2), first.Next, null);

        Assert.That(second.Content.Select(cell => cell.Serial), Is.EqualTo(newId == 9 ? new[] { 9, 2 } : [2, 3]));
    }

    [Test]
    public void An_index_with_the_collation_of_the_method_is_used()
    {
        StoreKeys("'b'", "'A'", "'B'", "'a'", "'c'");

        Assert.That(Create<ICollatedCells>().FindSerialBy(PageRequest.Of(0, 3, Sort.By("A"))), Is.EqualTo([1, 3, 0]));
        Assert.That(Commands.Names, Is.EqualTo(["aggregate", "find"]));
    }

    [Test]
    public void A_key_that_is_left_out_stays_out_and_a_script_still_runs()
    {
        StoreKeys("4", "3", "2", "1");
        var (cells, request) = (Create<ICells>(), PageRequest.Of(0, 2, Sort.By("U")));

        Assert.That(cells.WithoutU(request).Select(cell => (cell.Serial, cell.U is null or BsonNull)), Is.EqualTo([(3, true), (2, true)]));
        Assert.That(cells.ByScript(PageRequest.Of(0, 2, Sort.By("A"))).Select(cell => cell.Serial), Is.EqualTo([3, 2]));
    }

    [Test]
    public void A_key_under_its_former_name_keeps_its_place()
    {
        Store("cell", "{ _id: 1, old: 9 }", "{ _id: 2, a: 2 }", "{ _id: 3, old: 1 }", "{ _id: 4, a: 3 }", "{ _id: 5, old: 8 }");

        var page = Repository<RenamedCell, int>().FindAll(PageRequest.Of(0, 3, Sort.By("A")));

        Assert.That(page.Content.Select(cell => cell.Id), Is.EqualTo([3, 2, 4]));
    }

    [Test]
    public async Task A_time_series_is_paged_scrolled_and_counted()
    {
        Database.CreateCollection("cell", new() { TimeSeriesOptions = new("at") });
        Store("cell", Enumerable.Range(0, 9).Select(id =>
            $"{{ _id: {id}, serial: {id}, group: 0, a: {id % 3}, at: ISODate('202{id % 2}-01-01') }}"));
        var cells = Create<ICells>();

        var page = await cells.FindAllAsync(PageRequest.Of(1, 2, Sort.By("A")));
        var rows = await Walk.RowsAsync(at => cells.FindByGroupIn([0], Sort.By("A"), Limit.Of(2), at, null), backward: true);

        // The list of views cannot be dropped while there is a time series.
        Database.DropCollection("cell");
        Assert.That(page.Content.Select(cell => cell.Serial), Is.EqualTo([6, 1]));
        Assert.That(page.TotalElements, Is.EqualTo(9));
        Assert.That(rows.Select(cell => cell.Serial), Is.EqualTo([0, 3, 6, 1, 4, 7, 2, 5, 8]));
    }

    [Test]
    public async Task An_unfiltered_count_takes_any_id(
        [Values("{ $match: {} }", "{ $unset: '_id' }", "{ $set: { _id: [0, 1] } }")] string stage)
    {
        Store("source", "{ _id: MinKey }", "{ _id: null }", "{ _id: NaN }", "{ _id: 0 }", "{ _id: 1 }", "{ _id: 'a' }", "{ _id: MaxKey }");
        Database.CreateView<BsonDocument, BsonDocument>("cell", "source", new[] { BsonDocument.Parse(stage) });

        Assert.That(await Create<ICells>().CountAsync(), Is.EqualTo(7));
    }

    private static BsonDocument RandomOrder(string keys, Random random) =>
        new(keys.Split(',').Select(key => new BsonElement(key, random.Next(2) == 0 ? 1 : -1)));

    private static Sort SortOf(BsonDocument order) => order.Aggregate(Sort.Unsorted, (sort, key) =>
        sort.And(key.Value == 1 ? Sort.By(key.Name) : Sort.ByDescending(key.Name)));

    private void StoreKeys(params string[] keys) =>
        Store("cell", keys.Select((key, serial) => $"{{ _id: {serial}, serial: {serial}, group: 0, a: {key}, u: {key} }}"));

    private List<int> OneSortedRead(Setting setting, BsonDocument order, int[] groups)
    {
        var options = new FindOptions { AllowDiskUse = true, Collation = setting == Setting.QueryCollation ? Loose : null };
        return [.. Raw.Find("{}", options).Sort(new BsonDocument(order).Add("_id", 1)).ToList()
            .Where(cell => groups.Contains(cell["group"].AsInt32) && (setting != Setting.QueryFilter || cell["serial"] > 3))
            .Select(cell => cell["serial"].AsInt32)];
    }

    private async Task RunAsync(Setting setting, Random random, string[] values, Func<ICells, BsonDocument, int[], Collation, Task> check)
    {
        StoreCells(setting, random, values);
        var factory = Factory(setting == Setting.QueryFilter ? mongo => mongo.AddQueryFilter<Cell>(_ => cell => cell.Serial > 3) : null);
        var cells = Twin(factory.Create<ICells>());
        foreach (var keys in new[] { "a", "u", "b", "b,a", "a,b" })
        {
            var order = RandomOrder(keys, random);
            int[] groups = random.Next(2) == 0 ? [0] : [0, 1];
            Task CheckAsync() => check(cells, order, groups, setting == Setting.QueryCollation ? Loose : null);
            await (setting == Setting.Transaction ? InTransactionAsync(factory.Transactions, CheckAsync) : CheckAsync());
        }
    }

    // Only A and U hold arrays, as an index can have one such key.
    private void StoreCells(Setting setting, Random random, string[] values)
    {
        var name = setting == Setting.View ? "source" : "cell";
        Database.CreateCollection(name, new() { Collation = setting == Setting.DefaultCollation ? Loose : null });
        var (firsts, seconds) = (random.GetItems(values, 12), random.GetItems(Scalars, 4));
        Store(name, Enumerable.Range(0, 30).Select(serial =>
        {
            var id = serial * 7 % 30;
            var fields = $"{Field("a", firsts)}{Field("b", seconds)}{Field("u", values)}";
            return $"{{ {fields}_id: {(id % 4 == 0 ? $"'i{id}'" : $"{id}")}, serial: {serial}, group: {random.Next(3) / 2} }}";
        }));
        if (setting != Setting.Declared)
        {
            string[] indexes = ["{ a: 1 }", "{ b: 1, a: -1 }", "{ group: 1, b: 1 }", "{ a: 1, b: 1, _id: 1 }", "{ u: 1 }"];
            Database.GetCollection<BsonDocument>(name).Indexes.CreateMany(indexes.Select(keys => new CreateIndexModel<BsonDocument>(keys)));
        }

        if (setting == Setting.View)
        {
            BsonDocument[] stages = [BsonDocument.Parse("{ $match: { serial: { $ne: 8 } } }")];
            Database.CreateView<BsonDocument, BsonDocument>("cell", name, stages);
        }

        string Field(string key, string[] pool) => random.GetItems(pool, 1)[0] is not Missing and var value ? $"{key}: {value}, " : "";
    }
}
