using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Geo;

public class DeclaredNearTests : DatabaseTest
{
    public sealed record Kiosk(int Id, [GeoSpatialIndexed] GeoPoint Location);

    public interface IKiosks : IMongoRepository<Kiosk, int>
    {
        [Query("{ Location: { $near: { $geometry: ?0 } } }")]
        List<Kiosk> Around(GeoPoint point, Limit limit);
    }

    public interface IPagedKiosks : IRepository<Kiosk, int>
    {
        [Query("{ Location: { $near: { $geometry: ?0 } } }")]
        Slice<Kiosk> Around(GeoPoint point, PageRequest page);
    }

    [Test]
    public async Task Declared_JSON_keeps_the_order_of_near()
    {
        var factory = new MongoRepositoryFactory(Database);
        var kiosks = factory.Create<IKiosks>();
        await factory.Template.EnsureIndexesAsync<Kiosk>();
        kiosks.SaveAll([new(1, new(3, 0)), new(2, new(1, 0)), new(3, new(2, 0))]);

        Assert.That(kiosks.Around(new(0, 0), Limit.Of(2)).Select(kiosk => kiosk.Id), Is.EqualTo([2, 3]));
    }

    [Test]
    public void It_cannot_be_paged_as_that_would_lose_the_order() => Assert.That(
        new MongoRepositoryFactory(Database).Create<IPagedKiosks>,
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("$near cannot be paged"));

    [Test]
    public void Nor_can_the_template_page_or_scroll_it()
    {
        var template = new MongoRepositoryFactory(Database).Template;
        var near = Builders<Kiosk>.Filter.NearSphere(kiosk => kiosk.Location, 0, 0);

        Assert.That(() => template.FindPage(near, PageRequest.Of(0, 2)), Throws.ArgumentException.With.Message.Contains("Near keyword"));
        Assert.That(() => template.Scroll(near, ScrollPosition.Start, 2), Throws.ArgumentException.With.Message.Contains("Near keyword"));
    }
}
