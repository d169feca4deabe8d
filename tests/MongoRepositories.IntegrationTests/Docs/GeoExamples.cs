namespace MongoRepositories.IntegrationTests.Docs;

public class GeoExamples : DatabaseTest
{
    public record Shop(int Id, string Kind, [GeoSpatialIndexed] GeoPoint Location);

    public interface IShopRepository : IMongoRepository<Shop, int>
    {
        List<GeoResult<Shop>> FindByKindAndLocationNear(string kind, GeoPoint point, Distance farthest);
        List<Shop> FindByLocationWithin(GeoBox box);
    }

    [Test]
    public async Task The_examples_run()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IShopRepository>());
        await factory.Template.EnsureIndexesAsync();
        var shops = factory.Create<IShopRepository>();
        shops.InsertAll([new(1, "bakery", new(10.752, 59.92)), new(2, "bakery", new(5.3, 60.4))]);

        var station = new GeoPoint(Longitude: 10.752, Latitude: 59.911);
        var bakeries = shops.FindByKindAndLocationNear("bakery", station, Distance.FromKilometers(2));
        var meters = bakeries[0].Distance.Meters;

        var onScreen = shops.FindByLocationWithin(new GeoBox(SouthWest: new(10.6, 59.8), NorthEast: new(10.9, 60.0)));

        Assert.That((bakeries.Count, onScreen.Single().Id), Is.EqualTo((1, 1)));
        Assert.That(meters, Is.EqualTo(1000).Within(5));
    }
}
