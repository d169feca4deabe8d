using System.Text.Json;

namespace MongoRepositories.IntegrationTests.Derived;

public class OffsetTests : DatabaseTest
{
    private IHalts _halts;

    public record Halt(int Id, [Indexed] int Zone, [Indexed(Unique = true)] int Code, [GeoSpatialIndexed] GeoPoint Place);

    public interface IHalts : IMongoRepository<Halt, int>
    {
        Slice<Halt> ReadBy(PageRequest page);
        Page<Halt> FindTop5By(PageRequest page);
        Page<Halt> FindByPlaceNear(GeoPoint point, PageRequest page);
        Window<Halt> GetBy(PageRequest page, ScrollPosition position);

        [Aggregation("{ $match: { Zone: { $gte: 0 } } }")]
        Page<Halt> Piped(PageRequest page);
    }

    [SetUp]
    public void StoreHalts()
    {
        _halts = new MongoRepositoryFactory(Database).Create<IHalts>();
        _halts.InsertAll(Enumerable.Range(0, 7).Select(id => new Halt(id, id / 2, id, new(id, id))));
    }

    [Test]
    public async Task Every_kind_of_page_starts_at_any_offset()
    {
        await new MongoRepositoryFactory(Database).Template.EnsureIndexesAsync<Halt>();
        foreach (var offset in new[] { 0, 1, 3, 4, 5, 7, 8, int.MaxValue, long.MaxValue - 1, long.MaxValue })
        {
            PageRequest By(string key) => PageRequest.FromOffset(offset, 3, Sort.By(key));

            AssertRows(_halts.FindAll(By("Id")), offset, 7);
            AssertRows(_halts.FindAll(By("Zone")), offset, 7);
            AssertRows(_halts.FindAll(By("Code")), offset, 7);
            AssertRows(_halts.ReadBy(By("Zone")), offset, 7);
            AssertRows(_halts.Piped(By("Zone")), offset, 7);
            AssertRows(_halts.FindByPlaceNear(new(0, 0), PageRequest.FromOffset(offset, 3)), offset, 7);
            AssertRows(_halts.FindTop5By(By("Zone")), offset, 5);
        }
    }

    [Test]
    public void The_offset_counts_for_equality_and_survives_JSON()
    {
        var page = _halts.FindAll(PageRequest.FromOffset(4, 3)).Map(halt => halt.Id);
        var slice = _halts.ReadBy(PageRequest.FromOffset(1, 3)).Map(halt => halt.Id);

        Assert.That(page, Is.Not.EqualTo(new Page<int>(page.Content, 1, 3, 7)));
        Assert.That(JsonSerializer.Deserialize<Page<int>>(JsonSerializer.Serialize(page)), Is.EqualTo(page));
        Assert.That(JsonSerializer.Deserialize<Slice<int>>(JsonSerializer.Serialize(slice)), Is.EqualTo(slice));
    }

    [Test]
    public void A_window_refuses_an_offset() =>
        Assert.That(() => _halts.GetBy(PageRequest.FromOffset(1, 3), null), Throws.ArgumentException.With.Message.Contains("no offset"));

    private static void AssertRows(Slice<Halt> halts, long offset, int total)
    {
        var ids = halts.Map(halt => halt.Id);

        Assert.That(ids.Content, Is.EqualTo(Enumerable.Range(0, total).Where(id => id >= offset).Take(3)), $"from {offset}");
        Assert.That((ids.Offset, ids.HasPrevious, ids.HasNext), Is.EqualTo((offset, offset > 0, offset < total - 3)));
        if (ids is Page<int> page)
        {
            Assert.That(page.TotalElements, Is.EqualTo(total));
        }
    }
}
