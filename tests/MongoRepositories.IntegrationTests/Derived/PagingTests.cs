using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Derived;

public class PagingTests : RunnerTest<PagingTests.IRunners>
{
    public interface IRunners : IRepository<Runner, int>
    {
        Page<Runner> FindByRankLessThanEqual(int rank, PageRequest page);
        Task<Page<Runner>> FindByRankLessThanEqualAsync(PageRequest page, int rank, CancellationToken token = default);
        Slice<Runner> ReadByRankLessThanEqual(int rank, PageRequest page);
        ValueTask<Slice<Runner>> ReadByRankLessThanEqualAsync(int rank, PageRequest page);
        List<Runner> GetByRankLessThanEqual(int rank, PageRequest page);
        IAsyncEnumerable<Runner> StreamByRankLessThanEqual(int rank, PageRequest page);
        Page<Runner> FindTop5ByOrderByRankAsc(PageRequest page);
        Slice<Runner> ReadTop5ByOrderByRankAsc(PageRequest page);
        List<Runner> GetTop5ByOrderByRankAsc(PageRequest page);
        IAsyncEnumerable<Runner> StreamTop5ByOrderByRankAsc(PageRequest page);
    }

    [Test]
    public async Task Every_shape_gives_the_same_rows_for_a_request([Values(0, 4, 5)] int total)
    {
        foreach (var request in Requests(Sort.By("Rank")))
        {
            var expected = Enumerable.Range(1, total).Skip((int)request.Offset).Take(request.Size).Select(rank => 13 - rank).ToArray();
            var page = Runners.FindByRankLessThanEqual(total, request);
            var slice = Runners.ReadByRankLessThanEqual(total, request);

            AssertAgree(request, expected, total, page, slice);
            Assert.That(await Runners.FindByRankLessThanEqualAsync(request, total), Is.EqualTo(page));
            Assert.That(await Runners.ReadByRankLessThanEqualAsync(total, request), Is.EqualTo(slice));
            Assert.That(Runners.GetByRankLessThanEqual(total, request), Is.EqualTo(page.Content));
            Assert.That(await Runners.StreamByRankLessThanEqual(total, request).ToListAsync(), Is.EqualTo(page.Content));
        }
    }

    [Test]
    public async Task Top_caps_the_rows_and_totals_of_every_shape()
    {
        foreach (var request in Requests(Sort.Unsorted))
        {
            var expected = Enumerable.Range(1, 5).Skip((int)request.Offset).Take(request.Size).Select(rank => 13 - rank).ToArray();
            var page = Runners.FindTop5ByOrderByRankAsc(request);

            AssertAgree(request, expected, total: 5, page, Runners.ReadTop5ByOrderByRankAsc(request));
            Assert.That(Runners.GetTop5ByOrderByRankAsc(request), Is.EqualTo(page.Content));
            Assert.That(await Runners.StreamTop5ByOrderByRankAsc(request).ToListAsync(), Is.EqualTo(page.Content));
        }
    }

    [TestCase(0, 0, 5, ExpectedResult = "find")]
    [TestCase(4, 0, 5, ExpectedResult = "find")]
    [TestCase(12, 2, 5, ExpectedResult = "find")]
    [TestCase(12, 0, 5, ExpectedResult = "find aggregate")]
    [TestCase(12, 3, 5, ExpectedResult = "find aggregate")]
    public string A_page_counts_only_when_its_rows_do_not_tell_the_total(int total, int page, int size)
    {
        Assert.That(Runners.FindByRankLessThanEqual(total, PageRequest.Of(page, size)).TotalElements, Is.EqualTo(total));
        return string.Join(' ', Commands.Names);
    }

    [Test]
    public void A_slice_reads_one_more_row_and_never_counts()
    {
        Runners.ReadByRankLessThanEqual(12, PageRequest.Of(1, 5));

        Assert.That(Commands.All.Select(find => (find["skip"].ToInt32(), find["limit"].ToInt32())), Is.EqualTo([(5, 6)]));
    }

    [Test]
    public void The_id_breaks_ties_so_each_row_is_on_one_page()
    {
        var pages = Enumerable.Range(0, 3).Select(page => Runners.GetByRankLessThanEqual(12, PageRequest.Of(page, 5, Sort.By("Team"))));

        Assert.That(Ids(pages.SelectMany(rows => rows)), Is.EqualTo([2, 4, 6, 8, 10, 12, 1, 3, 5, 7, 9, 11]));
        Assert.That(Commands.All.Select(find => find["sort"].ToJson()), Is.All.EqualTo(BsonDocument.Parse("{ team: 1, _id: 1 }").ToJson()));
    }

    [Test]
    public void A_descending_id_keeps_its_direction() =>
        Assert.That(Ids(Runners.GetByRankLessThanEqual(12, PageRequest.Of(0, 3, Sort.ByDescending("Id")))), Is.EqualTo([12, 11, 10]));

    [TestCase(65_536, 65_536)]
    [TestCase(int.MaxValue, int.MaxValue)]
    public async Task An_offset_beyond_32_bits_is_past_the_end(int number, int size)
    {
        var request = PageRequest.Of(number, size);

        AssertAgree(request, [], total: 12, Runners.FindByRankLessThanEqual(12, request), Runners.ReadByRankLessThanEqual(12, request));
        Assert.That(await Runners.StreamByRankLessThanEqual(12, request).ToListAsync(), Is.Empty);
    }

    [Test]
    public void The_largest_size_gives_everything()
    {
        var request = PageRequest.Of(0, int.MaxValue);

        AssertAgree(request, [11, 12], total: 2, Runners.FindByRankLessThanEqual(2, request), Runners.ReadByRankLessThanEqual(2, request));
    }

    [Test]
    public void A_null_request_is_refused_for_a_page_and_leaves_a_list_unpaged()
    {
        Assert.That(() => Runners.FindByRankLessThanEqual(1, null),
            Throws.ArgumentNullException.With.Property("ParamName").EqualTo("page"));
        Assert.That(Runners.GetByRankLessThanEqual(12, null), Has.Count.EqualTo(12));
    }

    private static IEnumerable<PageRequest> Requests(Sort sort) =>
        from size in new[] { 2, 5 } from page in Enumerable.Range(0, 4) select PageRequest.Of(page, size, sort);

    private static void AssertAgree(PageRequest request, int[] expected, int total, Page<Runner> page, Slice<Runner> slice)
    {
        var position = (request.Page, request.Size, request.Offset + request.Size < total, request.Page > 0);
        Assert.That(new[] { page, slice }.Select(one => Ids(one.Content)), Is.All.EqualTo(expected), request.ToString());
        Assert.That(new[] { page, slice }.Select(one => (one.Number, one.Size, one.HasNext, one.HasPrevious)), Is.All.EqualTo(position));
        Assert.That((page.TotalElements, page.TotalPages), Is.EqualTo(((long)total, (int)Math.Ceiling((double)total / request.Size))));
    }
}
