using Microsoft.AspNetCore.Mvc;

namespace MongoRepositories.AspNetCore.Tests;

public class StartupTests
{
    public record Locker(int Id, [property: DocumentReference] Member? Owner = null);

    public interface ILockerRepository : ICrudRepository<Locker, int>;

    public interface IOldLockerRepository : ICrudRepository<Locker, int>;

    [Test]
    public void Every_mistake_in_an_allow_list_stops_the_start() => AssertProblems(
        web => web
            .Allow<Member>(allow => allow
                .Sort(m => m.Nickname).Sort(m => m.Tags).Sort(m => m.Home).Sort(m => m.Age + 1).Sort(m => m.Age, "desc")
                .Filter(m => m.Name.Length).Filter(m => m.Home).Filter(m => m.Age, FilterMatch.Contains)
                .Filter(m => m.Id, FilterMatch.StartsWith).Filter(m => m.Level, FilterMatch.LessThan)
                .Filter(m => m.Age).Filter(m => m.Rank, name: "AGE").Filter(m => m.Fee, name: "a b"))
            .Allow<Locker>(allow => allow.Filter(locker => locker.Owner.Id).Filter(locker => locker.Owner.Name))
            .MaxSortKeys = 0,
        _ => { },
        "MaxSortKeys is 0",
        "Allow<Member>, Sort(m => m.Nickname): Nickname is not stored",
        "m.Tags): A collection or an embedded object",
        "m.Home): A collection or an embedded object",
        "not a chain of properties",
        "'desc' is a direction",
        "Length is not stored",
        "Home cannot be read from text",
        "Contains needs text",
        "StartsWith needs text",
        "LessThan needs a number",
        "'AGE' is taken",
        "'a b' cannot be a name",
        "Name is behind a reference");

    [Test]
    public void Every_mistake_on_a_route_stops_the_start() => AssertProblems(
        web => web.Allow<Member>(allow => allow.Sort(m => m.Age).Filter(m => m.Height, name: "size")),
        app =>
        {
            app.MapGet("/a", ([QueryBinding(DefaultSort = "agee")] PageQuery<Member> page) => "");
            app.MapGet("/b", ([QueryBinding(DefaultSize = 9, MaxSize = 5)] ScrollQuery<Member> scroll) => "");
            app.MapGet("/c", ([QueryBinding(AllowList = "staf")] SortQuery<Member> sort) => "");
            app.MapGet("/d", (PageQuery<Member> one, PageQuery<Member> two) => "");
            app.MapGet("/e", (PageQuery<Member> page, FilterQuery<Member> filter) => "");
            app.MapGet("/f", (FilterQuery<Locker> filter) => "");
            app.MapGet("/g/{key}", (RouteEntity<Member> member) => "");
            app.MapGet("/h/{id}", (RouteEntity<Home> home) => "");
            app.MapGet("/i/{id}", (RouteEntity<Locker> locker) => "");
        },
        "GET /a, parameter 'page': DefaultSort 'agee' is refused",
        "DefaultSize is 9 and MaxSize is 5",
        "no allow-list 'staf'",
        "'page' is read twice",
        "'size' is read twice",
        "No filter is allowed for Locker",
        "The route has no {id}",
        "extend ICrudRepository<Home, TId>",
        "Locker has several repositories");

    [Test]
    public void A_mistake_in_a_controller_stops_the_start() =>
        AssertProblems(_ => { }, app => app.MapControllers(), "WrongController.List", "Remove [FromQuery]");

    [Test]
    public async Task Nothing_can_be_sorted_by_without_an_allow_list()
    {
        await using var site = await StartAsync(_ => { }, app => app.MapGet("/", (PageQuery<Member> page) => page.Request.Size));

        Assert.That((await site.GetAsync("/?size=3")).Text, Is.EqualTo("3"));
        (await site.GetAsync("/?sort=id")).AssertRefuses("sort");
    }

    [Test]
    public async Task The_applications_limits_and_path_base_apply()
    {
        await using var site = await StartAsync(
            web =>
            {
                (web.DefaultSize, web.MaxSize, web.MaxSortKeys, web.MaxFilterValues) = (4, 6, 1, 1);
                web.IgnoredParameters.Add("*");
                web.Allow<Member>(allow => allow.Sort(m => m.Age).Sort(m => m.Name).Filter(m => m.Age));
            },
            app =>
            {
                app.UsePathBase("/my club").UseRouting();
                app.MapGet("/m", async (FilterQuery<Member> filter, PageQuery<Member> page, IMemberRepository members) =>
                    page.ToResponse(await members.FindAllAsync(filter, page)));
            });

        Assert.That((int)(await site.GetAsync("/m")).Json["size"], Is.EqualTo(4));
        Assert.That((int)(await site.GetAsync("/m?size=7")).Json["size"], Is.EqualTo(6));
        Assert.That((await site.GetAsync("/my club/m?any=1")).Link("first"), Is.EqualTo("/my%20club/m?any=1&page=0"));
        (await site.GetAsync("/m?sort=age,name")).AssertRefuses("sort");
        (await site.GetAsync("/m?age=1&age=2")).AssertRefuses("age");
    }

    [Test]
    public async Task An_entity_comes_from_the_chosen_repositorys_database_and_an_id_of_the_wrong_type_is_not_found()
    {
        await using var site = await StartAsync(_ => { }, app =>
        {
            app.MapGet("/new/{id}", ([RouteId(Repository = typeof(ILockerRepository))] RouteEntity<Locker> locker) => locker.Value.Id);
            app.MapGet("/old/{id}", ([RouteId(Repository = typeof(IOldLockerRepository))] RouteEntity<Locker> locker) => locker.Value.Id);
        });
        await site.Services.GetRequiredService<IOldLockerRepository>().SaveAsync(new(7));

        Assert.That((await site.GetAsync("/old/7")).Text, Is.EqualTo("7"));
        (await site.GetAsync("/new/7")).AssertProblem(404);
        (await site.GetAsync("/old/seven")).AssertProblem(404);
    }

    [Test]
    public async Task The_check_needs_no_database()
    {
        await using var site = await Site.StartAsync(
            services => services
                .AddMongoRepositories(mongo => mongo
                    .UseDatabase(_ => throw new InvalidOperationException("No tenant outside a request."))
                    .UseIndexMode(IndexMode.None)
                    .AddRepository<WebApi.IPersonRepository>())
                .AddMongoRepositoriesWeb(web => web.Allow<WebApi.Person>(allow => allow.Sort(person => person.Age))),
            app => app.MapGet("/", (SortQuery<WebApi.Person> sort) => sort.Sort.ToString()));

        Assert.That((await site.GetAsync("/?sort=age")).Text, Is.EqualTo("Age asc"));
    }

    [Test]
    public async Task A_missing_registration_is_named()
    {
        await using var site = await Site.StartAsync(_ => { }, app => app.MapGet("/", (PageQuery<Member> page) => ""));

        Assert.That((await site.GetAsync("/")).Text, Does.Contain("Call services.AddMongoRepositoriesWeb()"));
    }

    private static void AssertProblems(Action<MongoWebOptions> configure, Action<WebApplication> map, params string[] expected)
    {
        var problems = Assert.ThrowsAsync<RepositoryDefinitionException>(() => StartAsync(configure, map)).Problems;

        Assert.That(problems, Is.EqualTo(expected).Using<string, string>((problem, part) => problem.Contains(part)));
    }

    private static Task<Site> StartAsync(Action<MongoWebOptions> configure, Action<WebApplication> map) => Site.StartAsync(
        services =>
        {
            ClubApp.AddRepositories(services, TestRun.NewDatabase(), IndexMode.None);
            foreach (var add in new Action<MongoRepositoriesBuilder>[]
            {
                mongo => mongo.AddRepository<ILockerRepository>(), mongo => mongo.AddRepository<IOldLockerRepository>(),
            })
            {
                services.AddMongoRepositories(mongo => add(mongo
                    .UseConnectionString(TestRun.NewDatabase())
                    .UseIndexMode(IndexMode.None)
                    .AddConverter<Badge, string>(badge => badge.Code, text => new(text))));
            }

            Site.AddControllers(services.AddMongoRepositoriesWeb(configure), typeof(WrongController));
        },
        map);
}

public class WrongController : ControllerBase
{
    [HttpGet("wrong")]
    public IActionResult List([QueryBinding(DefaultSort = "age")] PageQuery<Member> page) => Ok();

    [HttpGet("wrong/habit")]
    public IActionResult Habit([FromQuery] PageQuery<Member> page) => Ok();
}
