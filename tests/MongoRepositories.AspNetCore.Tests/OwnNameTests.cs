namespace MongoRepositories.AspNetCore.Tests;

/// <summary>Names that the package reads or ignores only where the application has no use for them.</summary>
public class OwnNameTests
{
    private Site _site;

    public record Visit(int Id, int Offset, string? UtmSource = null, string? Text = null);

    public interface IVisits : IMongoRepository<Visit, int>;

    [OneTimeSetUp]
    public async Task Start()
    {
        _site = await Site.StartAsync(
            services => services
                .AddOpenApi()
                .AddMongoRepositories(mongo => mongo.UseConnectionString(TestRun.NewDatabase()).AddRepository<IVisits>())
                .AddMongoRepositoriesWeb(web => web
                    .Allow<Visit>(allow => allow.Filter(one => one.Offset).Filter(one => one.UtmSource).Filter(one => one.Id, name: "sort"))
                    .Allow<Visit>("text", allow => allow.Sort(one => one.Text))
                    .IgnoredParameters.Add("zone_*")),
            app =>
            {
                app.MapOpenApi();
                app.MapGet("/filter", async (FilterQuery<Visit> filter, PageQuery<Visit> page, IVisits visits) =>
                    page.ToResponse(await visits.FindAllAsync(filter, page)));
                app.MapGet("/handler", (string? limit, PageQuery<Visit> page, IVisits visits) => ListAsync(page, visits));
                app.MapGet("/ignored", ([QueryBinding(Prefix = "zone")] PageQuery<Visit> page, IVisits visits) => ListAsync(page, visits));
                app.MapGet("/offsets", ([QueryBinding(PreferOffsets = true)] PageQuery<Visit> page, IVisits all) => ListAsync(page, all));
                app.MapGet("/feed", async ([QueryBinding(AllowList = "text")] ScrollQuery<Visit> scroll, IMongoTemplate mongo) =>
                    scroll.ToResponse(await mongo.ScrollAsync<Visit>(_ => true, scroll.Position, scroll.Size, scroll.Sort)));
            });
        await _site.Services.GetRequiredService<IVisits>().InsertAllAsync(
            [new(1, 2, Text: new('a', 6050)), new(2, 2, Text: new('b', 7000)), new(3, 9, Text: "c")]);
    }

    [OneTimeTearDown]
    public async Task Stop() => await _site.DisposeAsync();

    [TestCase("/filter?offset=2&page=0", "1 2")]
    [TestCase("/filter?sort=3", "3")]
    [TestCase("/handler?limit=many&page=0", "1 2 3")]
    [TestCase("/handler?limit=1&offset=1", "2 3")]
    [TestCase("/handler?utm_source=mail&utm_anything=1", "1 2 3")]
    [TestCase("/ignored?zone_offset=-120&zone_limit=1", "1 2 3")]
    public async Task The_applications_use_comes_first(string url, string ids) =>
        Assert.That((await _site.GetAsync(url)).Column("id"), Is.EqualTo(ids));

    [TestCase("/filter?utm_source=mail", "utm_source")]
    [TestCase("/filter?limit=1", "limit")]
    [TestCase("/feed?offset=1", "offset")]
    public async Task What_would_not_apply_is_refused(string url, string parameter) => (await _site.GetAsync(url)).AssertRefuses(parameter);

    [Test]
    public async Task A_route_that_prefers_offsets_lists_them_and_links_by_them()
    {
        var parameters = (await _site.GetAsync("/openapi/v1.json")).Json["paths"]["/offsets"]["get"]["parameters"].AsArray();

        Assert.That(parameters.Select(one => (string)one["name"]), Is.EqualTo(["offset", "limit"]));
        Assert.That((await _site.GetAsync("/offsets")).Link("first"), Is.EqualTo("/offsets?offset=0"));
        Assert.That((await _site.GetAsync("/offsets?page=0&size=2")).Link("next"), Is.EqualTo("/offsets?size=2&page=1"));
    }

    [Test]
    public async Task The_links_of_a_window_with_long_keys_can_be_followed()
    {
        var first = await _site.GetAsync("/feed?sort=text&size=1");
        var second = await _site.GetAsync(first.Link("next"));

        Assert.That(first.Link("next"), Has.Length.LessThan(1100));
        Assert.That((await _site.GetAsync(second.Link("next"))).Column("id"), Is.EqualTo("3"));
        Assert.That((await _site.GetAsync(second.Link("previous"))).Column("id"), Is.EqualTo("1"));
    }

    private static async Task<PageResponse<Visit>> ListAsync(PageQuery<Visit> page, IVisits visits) =>
        page.ToResponse(await visits.FindAllAsync(page));
}
