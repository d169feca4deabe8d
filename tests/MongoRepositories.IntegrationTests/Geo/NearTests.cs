using MongoDB.Driver.GeoJsonObjectModel;

namespace MongoRepositories.IntegrationTests.Geo;

public class NearTests(Way way) : BothWaysTest(way)
{
    private static readonly GeoPoint Here = new(10, 60);

    private IPlaces _places;

    public record Label(int Id, string Kind);

    public interface IPlaces : IMongoRepository<Place, int>
    {
        Task<List<GeoResult<Place>>> FindByPointNearAsync(GeoPoint point, Interval<Distance> range);
        List<GeoResult<Place>> FindByPointNear(GeoPoint point, Interval<Distance> range);
        List<GeoResult<Place>> FindByPairNear(GeoPoint point, Interval<Distance> range);
        List<GeoResult<Place>> FindByFlatNear(GeoPoint point, Interval<Distance> range);
        List<GeoResult<Place>> FindByJsonNear(GeoJsonPoint<GeoJson2DGeographicCoordinates> point, Interval<Distance> range);
        List<int> FindIdByPointNear(GeoPoint point);
        List<int> FindIdByPointNear(GeoPoint point, Distance farthest);
        List<int> FindIdByPointNear(GeoPoint point, Distance nearest, Distance farthest);
        List<int> FindIdByPointNearOrderByKind(GeoPoint point);
        Task<Page<GeoResult<Label>>> FindByKindAndPointNearAsync(string kind, GeoPoint point, PageRequest page);
        Page<GeoResult<Label>> FindByKindAndPointNear(string kind, GeoPoint point, PageRequest page);
        IAsyncEnumerable<GeoResult<int>> StreamTop2IdByPointNear(GeoPoint point);
        GeoResult<Place> FindFirstByPointNear(GeoPoint point, Distance farthest);
        List<string> FindDistinctKindByPointNear(GeoPoint point, PageRequest page);
    }

    public interface IDistinctDistances : IRepository<Place, int>
    {
        List<GeoResult<string>> FindDistinctKindByPointNear(GeoPoint point);
    }

    public record Visit(int Id, [DocumentReference] Place Place);

    public interface IVisits : IRepository<Visit, int>
    {
        List<Visit> FindByPlacePointNear(GeoPoint point);
    }

    // At 0, 56, 89, 167 and 222 km. In plain degrees, 2 would be nearer than 4.
    [SetUp]
    public async Task StorePlaces()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IPlaces>());
        await factory.Template.EnsureIndexesAsync();
        _places = Twin(factory.Create<IPlaces>());
        _places.InsertAll(
            [Place.At(1, 10, 62), Place.At(2, 10, 60.8, "bar"), Place.At(3, 7, 60), Place.At(4, 11, 60), Place.At(5, 10, 60, "pub")]);
    }

    [Test]
    public async Task Every_stored_form_gives_real_distances_nearest_first()
    {
        var range = Interval.Closed(Km(10), Km(200));
        List<GeoResult<Place>>[] forms =
        [
            await _places.FindByPointNearAsync(Here, range), _places.FindByPairNear(Here, range), _places.FindByFlatNear(Here, range),
            _places.FindByJsonNear(new(new(Here.Longitude, Here.Latitude)), range),
        ];

        Assert.That(forms.Select(found => found.Select(one => one.Content.Id)), Is.All.EqualTo(new[] { 4, 2, 3 }));
        foreach (var found in forms.SelectMany(found => found))
        {
            Assert.That(found.Distance.Kilometers, Is.EqualTo(Earth.Kilometers(Here, found.Content.Point)).Within(0.5).Percent);
        }
    }

    [Test]
    public void Each_form_of_distance_bounds_the_result()
    {
        Assert.That(_places.FindIdByPointNear(Here), Is.EqualTo([5, 4, 2, 3, 1]));
        Assert.That(_places.FindIdByPointNear(Here, Km(60)), Is.EqualTo([5, 4]));
        Assert.That(_places.FindIdByPointNear(Here, Distance.FromMiles(60)), Is.EqualTo([5, 4, 2]));
        Assert.That(_places.FindIdByPointNear(Here, Km(60), Km(200)), Is.EqualTo([2, 3]));
        Assert.That(Ids(Interval.AtLeast(Km(100))), Is.EqualTo([3, 1]));
        Assert.That(Ids(Interval.ClosedOpen(Km(0), Km(60))), Is.EqualTo([5, 4]));
        Assert.That(Ids(Interval.Open(Km(0), Km(60))), Is.EqualTo([4]));

        IEnumerable<int> Ids(Interval<Distance> range) => _places.FindByPointNear(Here, range).Select(found => found.Content.Id);
    }

    [Test]
    public async Task Pages_have_distances_and_a_total()
    {
        var first = await _places.FindByKindAndPointNearAsync("inn", Here, PageRequest.Of(0, 2));
        var second = await _places.FindByKindAndPointNearAsync("inn", Here, PageRequest.Of(1, 2));

        Assert.That(first.Content.Concat(second.Content).Select(found => found.Content.Id), Is.EqualTo([4, 3, 1]));
        Assert.That(first.TotalElements, Is.EqualTo(3));
        Assert.That(second.Content[0].Distance.Kilometers, Is.EqualTo(222.5).Within(1));
    }

    [Test]
    public async Task Streams_and_single_results_have_distances()
    {
        var streamed = await _places.StreamTop2IdByPointNear(Here).ToListAsync();

        Assert.That(streamed.Select(found => (found.Content, (int)found.Distance.Kilometers)), Is.EqualTo([(5, 0), (4, 55)]));
        Assert.That(_places.FindFirstByPointNear(new(10, 61), Km(500)).Content.Id, Is.EqualTo(2));
        Assert.That(_places.FindFirstByPointNear(new(0, 0), Km(500)), Is.Null);
    }

    [Test]
    public void Distance_breaks_the_ties_of_another_order() =>
        Assert.That(_places.FindIdByPointNearOrderByKind(Here), Is.EqualTo([2, 4, 3, 1, 5]));

    [Test]
    public void Distinct_values_come_nearest_first_paged_or_not()
    {
        Assert.That(_places.FindDistinctKindByPointNear(Here, null), Is.EqualTo(["pub", "inn", "bar"]));
        Assert.That(_places.FindDistinctKindByPointNear(Here, PageRequest.Of(0, 2)), Is.EqualTo(["pub", "inn"]));
    }

    [Test]
    public void Query_filters_apply() => Assert.That(
        Create<IPlaces>(mongo => mongo.AddQueryFilter<Place>(_ => place => place.Kind == "inn")).FindIdByPointNear(Here),
        Is.EqualTo([4, 3, 1]));

    [Test]
    public void Wrong_arguments_and_methods_are_refused_before_anything_is_sent()
    {
        Commands.Clear();

        Assert.That(() => _places.FindIdByPointNear(new(60, 100)), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => _places.FindIdByPointNear(new(double.NaN, 0)), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => _places.FindIdByPointNear(Here, Km(2), Km(1)), Throws.ArgumentException.With.Message.Contains("shorter one"));
        Assert.That(() => _places.FindByJsonNear(null, Interval.AtMost(Km(1))), Throws.ArgumentNullException);
        Assert.That(() => Km(-1), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => Create<IDistinctDistances>(), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("distance"));
        Assert.That(() => Create<IVisits>(), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("reference"));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void A_missing_index_is_named_as_the_cause()
    {
        Database.DropCollection("place");
        _places.Insert(Place.At(1, 0, 0));

        Assert.That(() => _places.FindIdByPointNear(Here), Throws.TypeOf<DataAccessException>().With.Message.Contains("GeoSpatialIndexed"));
    }

    private static Distance Km(double value) => Distance.FromKilometers(value);
}
