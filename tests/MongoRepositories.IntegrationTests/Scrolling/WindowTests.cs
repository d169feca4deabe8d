using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Scrolling;

public class WindowTests(Way way) : BothWaysTest(way)
{
    public record TeamAndTrack(string Team, string TrackName);

    public interface ILaps : IMongoRepository<Lap, int>
    {
        Task<Window<Lap>> FindTop2ByOrderBySecsAsync(ScrollPosition position);
        Window<Lap> FindTop2ByOrderBySecs(ScrollPosition position);
        Window<Lap> FindBy(PageRequest page, ScrollPosition position);
        Window<TeamAndTrack> FindByOrderByTrackLengthDesc(Limit limit, ScrollPosition position);

        [Query("{ $or: [{ Team: ?0 }, { Id: 2 }] }", Sort = "{ 'Track.Length': -1 }", Fields = "{ Id: 1, Team: 0 }")]
        Window<Lap> OfTeam(string team, Limit limit, ScrollPosition position);
    }

    public interface IBySplits : IRepository<Lap, int>
    {
        Window<Lap> FindTop2ByOrderBySplits(ScrollPosition position);
    }

    private ILaps Laps => Create<ILaps>();

    [SetUp]
    public void StoreLaps() =>
        Laps.InsertAll(Enumerable.Range(1, 5).Select(id => new Lap(id, 60, id % 2 == 0 ? "blue" : "red", new($"t{id}", id), [id])));

    [Test]
    public async Task Going_back_over_tied_keys_repeats_no_row()
    {
        var windows = await Walk.AllAsync(Laps.FindTop2ByOrderBySecsAsync);
        var middle = await Laps.FindTop2ByOrderBySecsAsync(windows[^1].Previous);
        var first = await Laps.FindTop2ByOrderBySecsAsync(middle.Previous);

        Assert.That(windows.Append(middle).Append(first).Select(Ids), Is.EqualTo(["1 2", "3 4", "5", "3 4", "1 2"]));
        Assert.That(new[] { windows[0].Previous, first.Previous, windows[^1].Next }, Is.All.Null);
        Assert.That(Ids(await Laps.FindTop2ByOrderBySecsAsync(first.Next)), Is.EqualTo("3 4"));
    }

    [Test]
    public async Task Writes_between_windows_shift_nothing()
    {
        var first = await Laps.FindTop2ByOrderBySecsAsync(null);
        Laps.DeleteAllById([1, 2]);
        Laps.Insert(new(9, 10, "red", null, null));

        Assert.That(Ids(await Laps.FindTop2ByOrderBySecsAsync(first.Next)), Is.EqualTo("3 4"));
    }

    [Test]
    public async Task A_window_whose_rows_are_gone_is_empty_and_leads_back()
    {
        var first = await Laps.FindTop2ByOrderBySecsAsync(ScrollPosition.Start);
        Laps.DeleteAllById([3, 4, 5]);
        var empty = await Laps.FindTop2ByOrderBySecsAsync(first.Next);

        Assert.That((Ids(empty), empty.Next), Is.EqualTo(("", (ScrollPosition)null)));
        Assert.That(Ids(await Laps.FindTop2ByOrderBySecsAsync(empty.Previous)), Is.EqualTo("1 2"));
    }

    [Test]
    public async Task A_window_is_one_find_that_skips_nothing_and_does_not_ask_for_arrays()
    {
        var first = await Laps.FindTop2ByOrderBySecsAsync(ScrollPosition.Start);
        Commands.Clear();
        await Laps.FindTop2ByOrderBySecsAsync(first.Next);

        var find = Commands.All.Single();
        Assert.That((find["limit"].ToInt32(), find.Contains("skip")), Is.EqualTo((3, false)));
        var types = find["filter"]["$or"].AsBsonArray.SelectMany(branch => branch.AsBsonDocument.Values)
            .SelectMany(test => test.AsBsonDocument.GetValue("$type", new BsonArray()).AsBsonArray);
        Assert.That(types.Select(type => (BsonType)type.AsInt32), Does.Contain(BsonType.String).And.Not.Contain(BsonType.Array));
    }

    [Test]
    public async Task A_projection_need_not_hold_the_sort_keys([Values] bool backward)
    {
        var rows = await Walk.RowsAsync(position => Laps.FindByOrderByTrackLengthDesc(Limit.Of(2), position), backward);

        Assert.That(rows.Select(row => row.TrackName), Is.EqualTo(["t5", "t4", "t3", "t2", "t1"]));
    }

    [Test]
    public async Task A_declared_query_scrolls([Values] bool backward)
    {
        var rows = await Walk.RowsAsync(position => Laps.OfTeam("red", Limit.Of(3), position), backward);

        Assert.That(rows.Select(lap => lap.Id), Is.EqualTo([5, 3, 2, 1]));
        Assert.That(rows.Select(lap => lap.Team), Is.All.Null);
    }

    [Test]
    public async Task Query_filters_bind_every_window_and_the_template_scrolls_alike([Values] bool backward)
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Lap>(_ => lap => lap.Id != 3));
        var filter = Builders<Lap>.Filter.Empty;

        var derived = await Walk.AllAsync(Twin(factory.Create<ILaps>()).FindTop2ByOrderBySecsAsync, backward);
        var template = await Walk.AllAsync(position => factory.Template.ScrollAsync(filter, position, 2, Sort.By("Secs")), backward);

        Assert.That(derived.Select(Ids), Is.EqualTo(["1 2", "4 5"]));
        Assert.That(template.Select(Ids), Is.EqualTo(["1 2", "4 5"]));
        Assert.That(() => factory.Template.ScrollAsync(filter, ScrollPosition.Start, 0), Throws.TypeOf<ArgumentOutOfRangeException>());
    }

    [Test]
    public void A_position_from_another_sort_is_refused_before_anything_is_sent()
    {
        var position = Laps.FindBy(PageRequest.Of(0, 2, Sort.By("Secs")), null).Next;
        Commands.Clear();

        foreach (var sort in new[] { Sort.ByDescending("Secs"), Sort.By("Team"), Sort.By("Secs", "Team"), Sort.Unsorted })
        {
            Assert.That(() => Laps.FindBy(PageRequest.Of(0, 2, sort), position), Throws.TypeOf<InvalidScrollPositionException>());
        }

        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void A_page_request_must_be_there_and_ask_for_page_0()
    {
        Assert.That(() => Laps.FindBy(null, null), Throws.ArgumentNullException.With.Property("ParamName").EqualTo("page"));
        Assert.That(() => Laps.FindBy(PageRequest.Of(1, 2), null), Throws.ArgumentException.With.Message.Contains("no page 1"));
        Assert.That(Ids(Laps.FindBy(PageRequest.Of(0, int.MaxValue), null)), Is.EqualTo("1 2 3 4 5"));
    }

    [Test]
    public void A_collection_is_no_sort_key()
    {
        Assert.That(() => Create<IBySplits>(), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("several places"));
        Assert.That(
            () => Laps.FindBy(PageRequest.Of(0, 2, Sort.By("Splits")), null),
            Throws.TypeOf<DataAccessException>().With.Message.Contains("cannot scroll by 'splits'"));
    }

    [Test]
    public void A_stray_array_is_an_error_and_is_not_passed_over([Values("[]", "[2]", "['x']")] string array, [Values] bool backward)
    {
        Store("mixed", "{ _id: 1 }", "{ _id: 2 }", "{ _id: 3, a: 1 }", "{ _id: 4, a: 5 }", $"{{ _id: 5, a: {array} }}");
        var mixed = Create<IMixed>();

        Assert.That(
            () => Walk.RowsAsync(position => mixed.FindBy(Sort.By("A"), Limit.Of(1), position), backward),
            Throws.TypeOf<DataAccessException>().With.Message.Contains("holds Array"));
    }

    private static string Ids(Window<Lap> window) => string.Join(' ', window.Content.Select(lap => lap.Id));
}
