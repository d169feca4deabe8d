using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore.Tests;

public class PlainRouteEntityTests
{
    [Test]
    public async Task A_plain_interface_that_declares_FindById_loads_the_entity()
    {
        await using var site = await Site.StartAsync(
            services => services.AddMongoRepositoriesWeb().AddTransient<IKayakService>(_ => null).AddMongoRepositories(mongo => mongo
                .UseConnectionString(TestRun.Server.ConnectionString).UseDatabase($"kayaks_{Guid.NewGuid():N}")
                .AddRepository<IKayaks, Kayak, int>()),
            app => app.MapGet("/{id}", (RouteEntity<Kayak> kayak) => kayak.Value.Name));
        var kayaks = site.Services.GetRequiredService<IKayaks>();
        kayaks.Save(new Kayak(1, "Otter"));

        Assert.That((await site.GetAsync("/1")).Text, Is.EqualTo("Otter"));
        (await site.GetAsync("/2")).AssertProblem(404);
    }

    public record Kayak(int Id, string Name);

    public interface IKayaks
    {
        void Save(Kayak kayak);

        ValueTask<Kayak> FindByIdAsync(int id);
    }

    public interface IKayakService
    {
        Kayak FindById(int id);
    }
}
