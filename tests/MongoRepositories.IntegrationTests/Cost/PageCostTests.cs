using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Cost;

public class PageCostTests : ProfiledTest
{
    private const int Rows = 3000;
    private const int Size = 20;

    // Each price is in a shop five times. A third of the ranks are null.
    [CompoundIndex("Shop", "-Price"), CompoundIndex("Stamp", "Id"), CompoundIndex("Shop", "-Likes", "Id"), CompoundIndex("Rank", "Id")]
    public record Article(
        int Id,
        [Indexed] DateTime Created,
        [Indexed(Unique = true)] string Code,
        [Indexed] string Shop,
        int Price,
        DateTime Stamp,
        int Likes,
        int? Rank,
        string Note);

    public interface IArticles : IMongoRepository<Article, int>
    {
        Slice<Article> FindBy(PageRequest page);
        List<Article> GetBy(PageRequest page);
        IAsyncEnumerable<Article> StreamBy(PageRequest page);
        Slice<Article> FindByNote(string note, PageRequest page);
        Slice<Article> FindByShop(string shop, PageRequest page);
        Window<Article> FindBy(Sort sort, Limit size, ScrollPosition position);
        Window<Article> FindByShop(string shop, Sort sort, Limit size, ScrollPosition position);
        Window<Article> FindByShopIn(string[] shops, Sort sort, Limit size, ScrollPosition position);
        List<Article> FindByIdLessThan(int id);
    }

    private IArticles _articles;

    [SetUp]
    public async Task StoreArticles()
    {
        var factory = new MongoRepositoryFactory(Database);
        _articles = factory.Create<IArticles>();
        await factory.Template.EnsureIndexesAsync<Article>();
        await _articles.InsertAllAsync(Enumerable.Range(0, Rows).Select(id =>
        {
            var mixed = id * 7919 % Rows;
            var time = DateTime.UnixEpoch.AddSeconds(mixed);
            return new Article(
                id, time, $"c{mixed}", $"s{mixed % 2}", mixed / 10, time, mixed / 100, id % 3 == 0 ? null : mixed / 4, $"n{mixed % 500}");
        }));
    }

    [TestCase("Created", 2)]
    [TestCase("-Created", 2)]
    [TestCase("Created,Note", 2)]
    [TestCase("Code", 1)]
    [TestCase("-Code", 1)]
    [TestCase("Stamp", 1)]
    [TestCase("-Stamp", 2)]
    public void A_page_examines_the_rows_up_to_its_end(string keys, int trips)
    {
        var sort = SortOf(keys);
        var all = Sorted(sort);
        foreach (var number in new[] { 0, 10 })
        {
            var (slice, work) = Measure(() => _articles.FindBy(PageRequest.Of(number, Size, sort)));

            var upToEnd = (number + 1) * Size;
            Assert.That(slice.Content, Is.EqualTo(all.Skip(number * Size).Take(Size)));
            AssertAtMost(work, keys: (2 * upToEnd) + 10, documents: upToEnd + 30, trips, $"Page {number}");
        }
    }

    [Test]
    public void A_page_after_an_equality_examines_its_ties_too([Values("Price", "-Price")] string keys)
    {
        var (slice, work) = Measure(() => _articles.FindByShop("s1", PageRequest.Of(0, Size, SortOf(keys))));

        Assert.That(slice.Content, Is.EqualTo(Sorted(SortOf(keys)).Where(article => article.Shop == "s1").Take(Size)));
        AssertAtMost(work, keys: 60, documents: 60, trips: 2);
    }

    [Test]
    public void Lists_streams_and_pages_with_a_total_take_the_same_way()
    {
        var request = PageRequest.Of(0, Size, Sort.By("Created"));

        var (list, listed) = Measure(() => _articles.GetBy(request));
        var (stream, streamed) = Measure(() => _articles.StreamBy(request).ToBlockingEnumerable().ToList());
        var (page, paged) = Measure(() => _articles.FindAll(request));

        Assert.That(new[] { list, stream, page.Content }, Is.All.EqualTo(Sorted(request.Sort).Take(Size)));
        Assert.That(page.TotalElements, Is.EqualTo(Rows));
        AssertAtMost(listed, keys: 50, documents: 50, trips: 2);
        AssertAtMost(streamed, keys: 50, documents: 50, trips: 2);
        AssertAtMost(paged, keys: Rows + 50, documents: 50, trips: 3);
    }

    [Test]
    public void Rare_matches_that_no_index_finds_are_looked_for_once()
    {
        var (slice, work) = Measure(() => _articles.FindByNote("n7", PageRequest.Of(0, Size, Sort.By("Created"))));

        Assert.That(slice.Content, Is.EqualTo(Sorted(Sort.By("Created")).Where(article => article.Note == "n7")).And.Count.EqualTo(6));
        AssertAtMost(work, keys: Rows + 20, documents: Rows + 20, trips: 2);
    }

    [TestCase("Id", null, 1)]
    [TestCase("Created", null, 2)]
    [TestCase("-Created", null, 2)]
    [TestCase("Code", null, 1)]
    [TestCase("Stamp", null, 1)]
    [TestCase("-Stamp", null, 2)]
    [TestCase("Rank", null, 1)]
    [TestCase("-Likes", "s1", 1)]
    [TestCase("Price", "s1", 2)]
    [TestCase("-Price", "s1", 2)]
    public void A_window_examines_about_its_own_rows_wherever_it_is(string keys, string shop, int trips)
    {
        var sort = SortOf(keys);
        AssertWindowsAreCheap(
            Sorted(sort).FindAll(article => shop is null || article.Shop == shop),
            (size, at) => shop is null ? _articles.FindBy(sort, size, at) : _articles.FindByShop(shop, sort, size, at),
            trips);
    }

    [TestCase("-Likes", 1)]
    [TestCase("-Price", 2)]
    public void A_query_filter_can_give_the_equality_of_a_window(string keys, int trips)
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Article>(_ => article => article.Shop == "s1"));
        var (articles, sort) = (factory.Create<IArticles>(), SortOf(keys));

        AssertWindowsAreCheap(Sorted(sort).FindAll(article => article.Shop == "s1"), (size, at) => articles.FindBy(sort, size, at), trips);
    }

    [Test]
    public void A_short_list_can_give_the_equality_of_a_window()
    {
        var sort = SortOf("-Likes");

        AssertWindowsAreCheap(
            Sorted(sort).FindAll(article => article.Shop == "s1"),
            (size, at) => _articles.FindByShopIn(["s1", "closed"], sort, size, at),
            trips: 1);
    }

    [Test]
    public void An_unfiltered_count_reads_no_documents()
    {
        var (count, work) = Measure(() => _articles.Count());

        Assert.That(count, Is.EqualTo(Rows));
        AssertAtMost(work, keys: Rows + 1, documents: 0, trips: 1);
    }

    [Test]
    public void A_list_takes_one_round_trip()
    {
        Commands.Clear();

        Assert.That(_articles.FindBy(PageRequest.Of(0, 200)).Content, Has.Count.EqualTo(200));
        Assert.That(_articles.FindAllById(Enumerable.Range(0, 1000)), Has.Count.EqualTo(1000));
        Assert.That(_articles.FindByIdLessThan(1000), Has.Count.EqualTo(1000));
        Assert.That(Commands.Names, Is.EqualTo(["find", "find", "find"]));
    }

    private static Sort SortOf(string keys) =>
        keys.Split(',').Aggregate(Sort.Unsorted, (sort, key) => sort.And(key[0] == '-' ? Sort.ByDescending(key[1..]) : Sort.By(key)));

    private List<Article> Sorted(Sort sort) => [.. _articles.FindAll(sort.And(Sort.By("Id")))];

    private void AssertWindowsAreCheap(List<Article> all, Func<Limit, ScrollPosition, Window<Article>> read, int trips)
    {
        Check("The start", ScrollPosition.Start, first: 0);
        Check("The end", ScrollPosition.End, first: all.Count - Size);
        foreach (var passed in new[] { 200, all.Count / 2, all.Count - 200 })
        {
            var next = Check($"After {passed}", read(Limit.Of(passed), ScrollPosition.Start).Next, first: passed);
            Check($"Before {passed}", next.Previous, first: passed - Size);
        }

        Window<Article> Check(string where, ScrollPosition position, int first)
        {
            var (window, work) = Measure(() => read(Limit.Of(Size), position));
            Assert.That(window.Content, Is.EqualTo(all.GetRange(first, Size)), where);
            AssertAtMost(work, keys: 50 * trips, documents: 45 * trips, trips, where);
            return window;
        }
    }
}
