using MongoDB.Bson;
using MongoDB.Driver.GeoJsonObjectModel;

namespace MongoRepositories.IntegrationTests.Geo;

public class WithinTests(Way way) : BothWaysTest(way)
{
    public interface IPlaces : IMongoRepository<Place, int>
    {
        Task<List<int>> FindIdByPointWithinAsync(GeoBox box);
        List<int> FindIdByPointWithin(GeoBox box);
        List<int> FindIdByPairWithin(GeoBox box);
        List<int> FindIdByPointWithin(GeoCircle circle);
        List<int> FindIdByFlatWithin(GeoCircle circle);
        List<int> FindIdByPointWithin(GeoPolygon polygon);
        List<int> FindIdByJsonWithin(GeoJsonPolygon<GeoJson2DGeographicCoordinates> polygon);
        long CountByPointWithinOrKind(GeoCircle circle, string kind);
    }

    private IPlaces Places => Create<IPlaces>();

    [TestCase(10, 40, 20, 50)]
    [TestCase(10.05, 45, 15.03, 50)]
    [TestCase(0, 0, 90, 45)]
    [TestCase(-20, -50, 0, 0)]
    [TestCase(170, -40, -170, 45)]
    [TestCase(-100, 40, 170, 50)]
    [TestCase(20, -90, 10, 0)]
    [TestCase(-180, -90, 180, 90)]
    public async Task A_box_holds_what_is_between_its_longitudes_and_latitudes_edges_included(
        double west, double south, double east, double north)
    {
        double[] longitudes = [-179.5, -170, -90, -20, -15.03, 0, 9.999, 10, 10.05, 15.03, 20, 20.001, 90, 170, 180];
        double[] latitudes = [-89, -50, -40, -39.999, 0, 39.999, 40, 45, 50, 50.001, 89];
        var all = longitudes.SelectMany(_ => latitudes, (x, y) => (x, y)).Select((at, id) => Place.At(id + 1, at.x, at.y)).ToList();
        Places.InsertAll(all);
        var expected = all.Where(place => place.Point is var (x, y) && y >= south && y <= north
            && (west < east ? x >= west && x <= east : x >= west || x <= east)).Select(place => place.Id).ToList();
        var box = new GeoBox(new(west, south), new(east, north));

        Assert.That(await Places.FindIdByPointWithinAsync(box), Is.Not.Empty.And.EquivalentTo(expected));
        Assert.That(Places.FindIdByPairWithin(box), Is.EquivalentTo(expected));
    }

    [Test]
    public void A_box_that_reaches_a_pole_holds_it()
    {
        Places.InsertAll([Place.At(1, 0, 90), Place.At(2, 0, -90)]);

        Assert.That(Places.FindIdByPointWithin(new GeoBox(new(-10, 80), new(10, 90))), Is.EqualTo([1]));
    }

    [Test]
    public void A_circle_is_measured_over_the_Earth()
    {
        Places.InsertAll([Place.At(1, 11, 60), Place.At(2, 10, 60.8), Place.At(3, -179.9, 0, "pub")]);
        var circle = new GeoCircle(new(10, 60), Distance.FromKilometers(60));

        Assert.That(Places.FindIdByPointWithin(circle), Is.EqualTo([1]));
        Assert.That(Places.FindIdByFlatWithin(circle), Is.EqualTo([1]));
        Assert.That(Places.FindIdByPointWithin(circle with { Center = new(179.9, 0) }), Is.EqualTo([3]));
        Assert.That(Places.FindIdByPointWithin(circle with { Radius = Distance.FromKilometers(50_000) }), Has.Count.EqualTo(3));
        Assert.That(Places.CountByPointWithinOrKind(circle, "pub"), Is.EqualTo(2));
    }

    [Test]
    public void A_polygon_may_be_open_or_closed_and_wound_either_way()
    {
        Places.InsertAll([Place.At(1, 1, 1), Place.At(2, 3, 3)]);
        var driver = GeoJson.Polygon(GeoJson.Geographic(0, 0), new(4, 0), new(0, 4), new(0, 0));

        Assert.That(Places.FindIdByPointWithin(new GeoPolygon(new(0, 0), new(4, 0), new(0, 4))), Is.EqualTo([1]));
        Assert.That(Places.FindIdByPointWithin(new GeoPolygon(new(0, 0), new(0, 4), new(4, 0), new(0, 0))), Is.EqualTo([1]));
        Assert.That(Places.FindIdByJsonWithin(driver), Is.EqualTo([1]));
    }

    [Test]
    public void Wrong_shapes_are_refused()
    {
        Assert.That(() => Places.FindIdByPointWithin(new GeoBox(new(0, 5), new(5, 0))), Throws.ArgumentException);
        Assert.That(() => Places.FindIdByPointWithin(new GeoBox(new(0, 0), new(181, 5))), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => Places.FindIdByPointWithin((GeoCircle)null), Throws.ArgumentNullException);
        Assert.That(() => new GeoPolygon(new(0, 0), new(1, 1), new(0, 0)), Throws.ArgumentException);
    }

    [Test]
    public void A_point_is_stored_as_GeoJSON_and_read_from_a_pair_too()
    {
        Places.Insert(Place.At(1, 10.5, 60));
        Store(
            "place",
            "{ _id: 2, point: [3, 4.5] }",
            "{ _id: 3, point: { type: 'LineString', coordinates: [[0, 0], [1, 1]] } }",
            "{ _id: 4, point: { type: 'Point', coordinates: [1, 2, 3] } }");

        Assert.That(Stored("place")[0]["point"], Is.EqualTo(BsonDocument.Parse("{ type: 'Point', coordinates: [10.5, 60.0] }")));
        Assert.That(Places.FindById(2).Point, Is.EqualTo(new GeoPoint(3, 4.5)));
        Assert.That(() => Places.FindById(3), Throws.TypeOf<MappingException>());
        Assert.That(() => Places.FindById(4), Throws.TypeOf<MappingException>().With.Message.Contains("altitude"));
        Assert.That(() => Places.Insert(Place.At(5, 0, 91)), Throws.TypeOf<MappingException>().With.Message.Contains("longitude goes"));
    }
}
