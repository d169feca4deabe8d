using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using MongoDB.Bson;

namespace MongoRepositories.AspNetCore.Tests.Support;

/// <summary>The same routes twice: as minimal APIs under /minimal, and as a controller under /mvc.</summary>
public static class ClubApp
{
    public const string AnnId = "aaaaaaaaaaaaaaaaaaaaaaaa", BobId = "bbbbbbbbbbbbbbbbbbbbbbbb";

    public static Member[] Members =>
    [
        new()
        {
            Id = AnnId, Name = "Ann", Lastname = "Lee", Age = 30, Rank = 1, Level = Level.Gold, Earlier = [Level.Basic, Level.Silver],
            Tags = ["chess", "Go"], Home = new("New York"), Visited = [new("Oslo")], Joined = new(2024, 5, 31, 22, 30, 0, DateTimeKind.Utc),
            Seen = new(2024, 6, 1, 12, 0, 0, TimeSpan.FromHours(2)), Born = new(1994, 2, 3), Fee = 1.5m, Height = 1.75, Active = true,
            Card = new("0f8fad5b-d9cb-469f-a165-70867728950e"), Import = ObjectId.Parse(BobId), Badge = new("AB"), PasswordHash = "secret",
        },
        new() { Id = BobId, Name = "Bob", Lastname = "Lee", Age = 41, Tags = ["go"], Joined = new(2024, 6, 1, 0, 0, 0, DateTimeKind.Utc) },
        new() { Id = "cy", Name = "Cy", Lastname = "Smith, Jr.", Age = 30, Level = Level.Silver, Fee = 15m },
        new() { Id = "di", Name = "Di", Lastname = "a.*(b) [c]+\\d #$", Age = 19, Home = new("Izmir") },
        new() { Id = "ed", Name = "Ed", Lastname = "Émile", Age = 55 },
        new() { Id = "hidden", Name = "Flo", Lastname = "Lee", Age = 30, Hidden = true },
    ];

    public static void Register(IServiceCollection services) => Register(services, TestRun.NewDatabase(), IndexMode.Create);

    public static void Register(IServiceCollection services, string connectionString, IndexMode indexes)
    {
        services.AddMongoRepositoriesWeb(web => web.Allow<Member>(Allow).Allow<Member>("staff", allow => allow
            .Sort(member => member.Fee)
            .Filter(member => member.Hidden)));
        services.AddMongoRepositoriesWeb(web => web.IgnoredParameters.Add("utm_*"));
        AddRepositories(services, connectionString, indexes);
        services.AddOpenApi();
        Site.AddControllers(services, typeof(ClubController), typeof(PlainController));
    }

    public static void AddRepositories(IServiceCollection services, string connectionString, IndexMode indexes) =>
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .UseIndexMode(indexes)
            .AddRepository<IMemberRepository>()
            .AddConverter<Badge, string>(badge => $"badge:{badge.Code}", text => new(text[6..]))
            .AddQueryFilter<Member>(_ => member => !member.Hidden));

    public static void Map(WebApplication app)
    {
        app.MapControllers();
        app.MapOpenApi();
        var routes = app.MapGroup("/minimal");
        routes.MapGet("/members", async (
            FilterQuery<Member> filter, PageQuery<Member> page, IMemberRepository members, string? note, [FromQuery(Name = "v")] int? n) =>
            page.ToResponse(await members.FindAllAsync(filter, page)));
        routes.MapGet("/members/{id}", (RouteEntity<Member> member) => member.Value);
        routes.MapPost("/members", (Member member, IMemberRepository members) => members.SaveAsync(member));
        routes.MapGet("/pair/{id}/{other}", (string id, RouteEntity<Member> one, [RouteId("other")] RouteEntity<Member> two) =>
            one.Value.Name + two.Value.Name);
        routes.MapGet("/sorted", async (SortQuery<Member> sort, IMemberRepository members) =>
            new { Content = await members.FindAllAsync(sort) });
        routes.MapGet("/slice", async (PageQuery<Member> page, IMemberRepository members) =>
            page.ToResponse(await members.FindByAgeGreaterThanAsync(0, page)));
        routes.MapGet("/feed", async (FilterQuery<Member> filter, ScrollQuery<Member> scroll, IMongoTemplate mongo) =>
            scroll.ToResponse(await mongo.ScrollAsync(filter.Predicate, scroll.Position, scroll.Size, scroll.Sort)));
        routes.MapGet("/two", async ([AsParameters] TwoLists lists, IMemberRepository members) => new
        {
            Old = lists.Old.ToResponse(await members.FindAllAsync(lists.Filter.And(member => member.Age > 25), lists.Old)),
            All = lists.All.ToResponse(await members.FindAllAsync(lists.All)),
        });
        routes.MapGet("/staff", async (
            [QueryBinding(AllowList = "staff")] FilterQuery<Member> filter,
            [QueryBinding(AllowList = "staff")] PageQuery<Member> page,
            IMemberRepository members) => page.ToResponse(await members.FindAllAsync(filter, page)));
    }

    private static void Allow(AllowList<Member> allow) => allow
        .Sort(m => m.Name).Sort(m => m.Lastname).Sort(m => m.Age).Sort(m => m.Home.City).Sort(m => m.Id).Sort(m => m.Joined, "since")
        .Filter(m => m.Id).Filter(m => m.Lastname).Filter(m => m.Age).Filter(m => m.Rank).Filter(m => m.Level).Filter(m => m.Earlier)
        .Filter(m => m.Tags).Filter(m => m.Home.City).Filter(m => m.Joined).Filter(m => m.Seen).Filter(m => m.Born).Filter(m => m.Fee)
        .Filter(m => m.Height).Filter(m => m.Active).Filter(m => m.Card).Filter(m => m.Import).Filter(m => m.Badge)
        .Filter(m => m.Lastname, FilterMatch.ContainsIgnoreCase, "q")
        .Filter(m => m.Lastname, FilterMatch.Contains, "part")
        .Filter(m => m.Lastname, FilterMatch.StartsWith, "start")
        .Filter(m => m.Home.City, FilterMatch.StartsWithIgnoreCase, "town")
        .Filter(m => m.Tags, FilterMatch.EqualIgnoreCase, "tag")
        .Filter(m => m.Age, FilterMatch.GreaterThan, "over")
        .Filter(m => m.Rank, FilterMatch.LessThanOrEqual, "maxRank")
        .Filter(m => m.Fee, FilterMatch.GreaterThanOrEqual, "minFee")
        .Filter(m => m.Joined, FilterMatch.GreaterThanOrEqual, "from")
        .Filter(m => m.Joined, FilterMatch.LessThan, "before")
        .Filter(m => m.Seen, FilterMatch.GreaterThan, "seenAfter")
        .Filter(m => m.Born, FilterMatch.GreaterThan, "bornAfter")
        .Filter<string>("visited", city => m => m.Visited.Any(home => home.City == city));

    public record TwoLists(
        [QueryBinding(Prefix = "old")] FilterQuery<Member> Filter,
        [QueryBinding(Prefix = "old", DefaultSize = 2, MaxSize = 3, DefaultSort = "age,desc")] PageQuery<Member> Old,
        PageQuery<Member> All);
}
