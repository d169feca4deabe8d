using System.Collections.Immutable;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.AspNetCore.Tests;

/// <summary>Filters on properties whose stored form is narrower than their type, or unlike it.</summary>
public class StoredTypeTests
{
    private Site _site;

    public record Parcel(int Id)
    {
        public ulong Serial { get; init; }
        public short Floor { get; init; }
        public float Weight { get; init; }
        public char Zone { get; init; } = 'z';
        public TimeSpan Transit { get; init; }
        public TimeOnly Due { get; init; }
        public ImmutableArray<string> Marks { get; init; } = [];
        public HashSet<int> Stops { get; init; } = [];
        [BsonRepresentation(BsonType.ObjectId)] public string? Sender { get; init; }
        [BsonRepresentation(BsonType.String)] public decimal Price { get; init; }
    }

    public interface IParcelRepository : IMongoRepository<Parcel, int>;

    [OneTimeSetUp]
    public async Task Start()
    {
        _site = await StartAsync(allow => allow
            .Filter(p => p.Serial).Filter(p => p.Floor).Filter(p => p.Weight).Filter(p => p.Zone).Filter(p => p.Transit).Filter(p => p.Due)
            .Filter(p => p.Marks).Filter(p => p.Stops).Filter(p => p.Sender).Filter(p => p.Price)
            .Filter(p => p.Floor, FilterMatch.LessThan, "below")
            .Filter(p => p.Weight, FilterMatch.GreaterThanOrEqual, "minWeight")
            .Filter(p => p.Transit, FilterMatch.GreaterThan, "slower")
            .Filter(p => p.Due, FilterMatch.GreaterThan, "after")
            .Filter(p => p.Stops, FilterMatch.GreaterThan, "beyond")
            .Filter(p => p.Marks, FilterMatch.ContainsIgnoreCase, "mark"));
        await _site.Services.GetRequiredService<IParcelRepository>().InsertAllAsync(
        [
            new(1)
            {
                Serial = 7, Floor = -2, Weight = 1.1f, Zone = 'a', Transit = TimeSpan.FromHours(30), Due = new(14, 30), Marks = ["fragile"],
                Stops = [3, 9], Sender = ClubApp.AnnId, Price = 9.5m,
            },
            new(2),
        ]);
    }

    [OneTimeTearDown]
    public async Task Stop() => await _site.DisposeAsync();

    [TestCase("serial=7")]
    [TestCase("floor=-2")]
    [TestCase("below=0")]
    [TestCase("weight=1.1")]
    [TestCase("minWeight=1.1")]
    [TestCase("zone=a")]
    [TestCase("transit=1.06:00:00")]
    [TestCase("slower=23:30")]
    [TestCase("due=14:30")]
    [TestCase("after=09:00")]
    [TestCase("marks=fragile")]
    [TestCase("mark=RAG")]
    [TestCase("stops=9")]
    [TestCase("beyond=8")]
    [TestCase($"sender={ClubApp.AnnId}")]
    [TestCase("price=9.5")]
    public async Task A_value_finds_its_row(string query) =>
        Assert.That((await _site.GetAsync($"/?{query}")).Column("id"), Is.EqualTo("1"));

    [TestCase("serial", "18446744073709551615")]
    [TestCase("sender", "nobody")]
    [TestCase("transit", "30")]
    [TestCase("transit", "30:00:00")]
    [TestCase("due", "25:00")]
    public async Task A_value_that_cannot_be_stored_or_would_be_misread_is_refused(string parameter, string text) =>
        (await _site.GetAsync($"/?{parameter}={text}")).AssertRefuses(parameter);

    [Test]
    public void A_range_on_a_number_that_is_stored_as_text_stops_the_start() => Assert.That(
        () => StartAsync(allow => allow.Filter(parcel => parcel.Price, FilterMatch.LessThan)),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("9 is above 10"));

    private static Task<Site> StartAsync(Action<AllowList<Parcel>> allow) => Site.StartAsync(
        services => services
            .AddMongoRepositories(mongo => mongo.UseConnectionString(TestRun.NewDatabase()).AddRepository<IParcelRepository>())
            .AddMongoRepositoriesWeb(web => web.Allow(allow)),
        app => app.MapGet("/", async (FilterQuery<Parcel> filter, IParcelRepository parcels) =>
            new { Content = await parcels.FindAllAsync(filter) }));
}
