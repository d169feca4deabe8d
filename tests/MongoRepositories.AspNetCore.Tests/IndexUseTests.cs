using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.AspNetCore.Tests;

public class IndexUseTests
{
    public record Town(int Id, string Name, List<string> Aliases);

    public interface ITownRepository : IMongoRepository<Town, int>;

    [Test]
    public async Task Filters_that_ignore_case_seek_in_a_plain_index()
    {
        var url = new MongoUrl(TestRun.NewDatabase());
        using var client = new MongoClient(url);
        var database = client.GetDatabase(url.DatabaseName);
        await using var site = await StartAsync(url);
        var names = Enumerable.Range(0, 200).Select(number => $"Town {number}").Prepend("Ål #1 (Øst)");
        var towns = site.Services.GetRequiredService<ITownRepository>();
        await towns.InsertAllAsync(names.Select((name, id) => new Town(id + 1, name, [name])));
        await database.GetCollection<BsonDocument>("town").Indexes.CreateManyAsync([new("{ name: 1 }"), new("{ aliases: 1 }")]);
        await database.RunCommandAsync<BsonDocument>("{ profile: 2 }");
        var name = Uri.EscapeDataString("åL #1 (øST)");
        string[] queries = [$"name={name}", $"name={name}&name=nowhere", $"alias={name}", $"start={Uri.EscapeDataString("åL #")}"];

        foreach (var query in queries)
        {
            Assert.That((await site.GetAsync($"/?{query}")).Column("id"), Is.EqualTo("1"), query);
        }

        await database.RunCommandAsync<BsonDocument>("{ profile: 0 }");
        var finds = await database.GetCollection<BsonDocument>("system.profile").Find("{ op: 'query', ns: /\\.town$/ }").ToListAsync();
        Assert.That(finds, Has.Count.EqualTo(queries.Length));
        Assert.That(finds.Select(find => find["keysExamined"].ToInt32()), Has.All.InRange(1, 8));
        Assert.That(finds.Select(find => find["docsExamined"].ToInt32()), Has.All.EqualTo(1));
    }

    private static Task<Site> StartAsync(MongoUrl url) => Site.StartAsync(
        services => services
            .AddMongoRepositories(mongo => mongo.UseConnectionString(url.Url).AddRepository<ITownRepository>())
            .AddMongoRepositoriesWeb(web => web.Allow<Town>(allow => allow
                .Filter(town => town.Name, FilterMatch.EqualIgnoreCase)
                .Filter(town => town.Name, FilterMatch.StartsWithIgnoreCase, "start")
                .Filter(town => town.Aliases, FilterMatch.EqualIgnoreCase, "alias"))),
        app => app.MapGet("/", async (FilterQuery<Town> filter, ITownRepository towns) =>
            new { Content = await towns.FindAllAsync(filter) }));
}
