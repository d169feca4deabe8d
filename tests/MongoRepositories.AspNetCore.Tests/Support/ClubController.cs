using Microsoft.AspNetCore.Mvc;

namespace MongoRepositories.AspNetCore.Tests.Support;

public record Extras(string? Note, [FromQuery(Name = "v")] int? Number);

[ApiController, Route("mvc")]
public class ClubController(IMemberRepository members, IMongoTemplate mongo) : ControllerBase
{
    [HttpGet("members")]
    public async Task<PageResponse<Member>> List(FilterQuery<Member> filter, PageQuery<Member> page, [FromQuery] Extras extras) =>
        page.ToResponse(await members.FindAllAsync(filter, page));

    [HttpGet("members/{id}")]
    public ActionResult<Member> One(RouteEntity<Member> member) => Ok(member.Value);

    [HttpPost("members")]
    public Task<Member> Save(Member member) => members.SaveAsync(member);

    [HttpGet("pair/{id}/{other}")]
    public IActionResult Pair(string id, RouteEntity<Member> one, [RouteId("other")] RouteEntity<Member> two) =>
        Content(one.Value.Name + two.Value.Name);

    [HttpGet("sorted")]
    public async Task<object> Sorted(SortQuery<Member> sort) => new { Content = await members.FindAllAsync(sort) };

    [HttpGet("slice")]
    public async Task<SliceResponse<Member>> Slice(PageQuery<Member> page) =>
        page.ToResponse(await members.FindByAgeGreaterThanAsync(0, page));

    [HttpGet("feed")]
    public async Task<WindowResponse<Member>> Feed(FilterQuery<Member> filter, ScrollQuery<Member> scroll) =>
        scroll.ToResponse(await mongo.ScrollAsync(filter.Predicate, scroll.Position, scroll.Size, scroll.Sort));

    [HttpGet("two")]
    public async Task<object> Two(
        [QueryBinding(Prefix = "old")] FilterQuery<Member> filter,
        [QueryBinding(Prefix = "old", DefaultSize = 2, MaxSize = 3, DefaultSort = "age,desc")] PageQuery<Member> old,
        PageQuery<Member> all) => new
        {
            Old = old.ToResponse(await members.FindAllAsync(filter.And(member => member.Age > 25), old)),
            All = all.ToResponse(await members.FindAllAsync(all)),
        };

    [HttpGet("staff")]
    public async Task<PageResponse<Member>> Staff(
        [QueryBinding(AllowList = "staff")] FilterQuery<Member> filter, [QueryBinding(AllowList = "staff")] PageQuery<Member> page) =>
        page.ToResponse(await members.FindAllAsync(filter, page));
}

/// <summary>Without [ApiController], MVC would run an action whose parameters failed to bind.</summary>
public class PlainController(IMemberRepository members) : ControllerBase
{
    [HttpGet("plain/members")]
    public async Task<PageResponse<Member>> List(FilterQuery<Member> filter, PageQuery<Member> page, string? note) =>
        page.ToResponse(await members.FindAllAsync(filter, page));
}
