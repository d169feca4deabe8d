using Microsoft.AspNetCore.Mvc;
using WebApi;

namespace MongoRepositories.AspNetCore.Tests.Docs;

[ApiController]
public class PeopleController(IPersonRepository people) : ControllerBase
{
    [HttpGet("people")]
    public async Task<PageResponse<Person>> List(FilterQuery<Person> filter, PageQuery<Person> page, CancellationToken token) =>
        page.ToResponse(await people.FindAllAsync(filter, page, token));
}

public class AspNetCoreExamples
{
    [Test]
    public async Task The_examples_run()
    {
        await using var site = await Site.StartAsync(Register, Map);
        await Seed.IfEmptyAsync(site.Services.GetRequiredService<IPersonRepository>());

        Assert.That((await site.GetAsync("/people?name=Lee&sort=age&size=1")).Column("age"), Is.EqualTo("30"));
        Assert.That((await site.GetAsync("/staff/people?email=bo.lee@example.org")).Column("firstname"), Is.EqualTo("Bo"));
        Assert.That((await site.GetAsync("/seniors?top_size=1")).Json["content"][0].ToString(), Is.EqualTo("Sato"));
    }

    [Test]
    public async Task A_handler_can_be_called_without_a_request()
    {
        await using var site = await Site.StartAsync(Register, _ => { });
        var people = site.Services.GetRequiredService<IPersonRepository>();
        await Seed.IfEmptyAsync(people);

        var response = await new PeopleController(people).List(new(person => person.Lastname == "Lee"), new(PageRequest.Of(0, 4)), default);

        Assert.That((response.TotalElements, response.Links.Next), Is.EqualTo((10L, "?page=1")));
    }

    private static void Register(IServiceCollection services)
    {
        services.AddMongoRepositories(mongo => mongo.UseConnectionString(TestRun.NewDatabase()).AddRepository<IPersonRepository>());
        Site.AddControllers(services, typeof(PeopleController));
        services.AddMongoRepositoriesWeb(web =>
        {
            web.MaxSize = 100;
            web.IgnoredParameters.Add("culture");
            web.Allow<Person>(allow => allow
                .Sort(person => person.Age)
                .Filter<string>("name", name => person => person.Firstname == name || person.Lastname == name));
            web.Allow<Person>("staff", allow => allow.Filter(person => person.Email));
        });
    }

    private static void Map(WebApplication app)
    {
        app.MapControllers();
        app.MapGet("/staff/people", async (
            [QueryBinding(AllowList = "staff")] FilterQuery<Person> filter, PageQuery<Person> page, IPersonRepository people) =>
            page.ToResponse(await people.FindAllAsync(filter, page)));

        app.MapGet("/seniors", async (
            FilterQuery<Person> filter,
            [QueryBinding(Prefix = "top", DefaultSize = 5, MaxSize = 10, DefaultSort = "age,desc")] PageQuery<Person> page,
            IPersonRepository people) =>
        {
            var seniors = await people.FindAllAsync(filter.And(person => person.Age >= 65), page);
            return page.ToResponse(seniors.Map(person => person.Lastname));
        });
    }
}
