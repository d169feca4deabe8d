using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Listeners;

public sealed class RouteTests : DatabaseTest
{
    private const string Saved = "BeforeConvert BeforeSave AfterSave", Loaded = "AfterLoad AfterConvert";
    private const string Deleted = "BeforeDelete AfterDelete(1)";

    private static readonly FilterDefinition<Pet> All = FilterDefinition<Pet>.Empty;
    private static readonly UpdateDefinition<Pet> Rename = Builders<Pet>.Update.Set(pet => pet.Name, "Max");

    private static readonly Dictionary<string, (string Hooks, Func<IPets, IMongoTemplate, Task> Call)> Routes = new()
    {
        ["Save"] = (Saved, (pets, _) => pets.SaveAsync(new Pet())),
        ["blocking Save"] = (Saved, (pets, _) => Task.FromResult(pets.Save(new Pet { Id = "1" }))),
        ["SaveAll"] = (Saved, (pets, _) => pets.SaveAllAsync([new Dog()])),
        ["Insert"] = (Saved, (pets, _) => pets.InsertAsync(new Pet())),
        ["InsertAll"] = (Saved, (pets, _) => pets.InsertAllAsync([new Pet()])),
        ["template Save"] = (Saved, (_, template) => template.SaveAsync(new Pet())),
        ["FindById"] = (Loaded, (pets, _) => pets.FindByIdAsync("1")),
        ["FindAllById"] = (Loaded, (pets, _) => pets.FindAllByIdAsync(["1"])),
        ["page"] = (Loaded, (pets, _) => pets.FindAllAsync(PageRequest.Of(0, 5))),
        ["example"] = (Loaded, (pets, _) => pets.FindOneAsync(Example.Of(new Pet { Name = "Rex" }))),
        ["predicate"] = (Loaded, (pets, _) => pets.FindAllAsync(pet => pet.Name == "Rex")),
        ["derived find"] = (Loaded, (pets, _) => Task.FromResult(pets.FindByName("Rex"))),
        ["derived stream"] = (Loaded, (pets, _) => pets.StreamByName("Rex").ToListAsync().AsTask()),
        ["UpdateById"] = (Loaded, (pets, _) => pets.UpdateByIdAsync("1", Rename)),
        ["template Find"] = (Loaded, (_, template) => template.FindAsync(All)),
        ["template FindAndModify"] = (Loaded, (_, template) => template.FindAndModifyAsync(All, Rename)),
        ["Delete"] = (Deleted, (pets, _) => pets.DeleteAsync(new Pet { Id = "1" })),
        ["blocking DeleteById"] = (Deleted, (pets, _) => Task.FromResult(pets.DeleteById("1"))),
        ["DeleteAll of entities"] = (Deleted, (pets, _) => pets.DeleteAllAsync([new Pet { Id = "1" }, new Pet { Id = "2" }])),
        ["DeleteAllById"] = (Deleted, (pets, _) => pets.DeleteAllByIdAsync(["1"])),
        ["DeleteAll"] = (Deleted, (pets, _) => pets.DeleteAllAsync()),
        ["derived delete"] = (Deleted, (pets, _) => Task.FromResult(pets.DeleteByName("Rex"))),
        ["derived delete of a list"] = ($"{Loaded} {Deleted}", (pets, _) => Task.FromResult(pets.RemoveByName("Rex"))),
        ["derived delete of one"] = ($"{Loaded} {Deleted}", (pets, _) => Task.FromResult(pets.DeleteOneByName("Rex"))),
        ["template Remove"] = (Deleted, (_, template) => template.RemoveAsync(All)),
        ["template FindAndRemove"] = ($"{Loaded} {Deleted}", (_, template) => template.FindAndRemoveAsync(All)),
        ["Count"] = ("", (pets, _) => pets.CountAsync()),
        ["template UpdateMulti"] = ("", (_, template) => template.UpdateMultiAsync(All, Rename)),
    };

    private static IEnumerable<string> RouteNames => Routes.Keys;

    [TestCaseSource(nameof(RouteNames))]
    public async Task A_route_calls_the_listener_of_the_callers_scope_in_order(string route)
    {
        await new MongoRepositoryFactory(Database).Template.InsertAsync(new Pet { Id = "1", Name = "Rex" });
        using var provider = new ServiceCollection()
            .AddScoped(_ => new List<string>())
            .AddScoped<IEntityListener<Pet>, Recorder<Pet>>()
            .AddMongoRepositories(builder => builder.UseDatabase(_ => Database).AddRepository<IPets>())
            .BuildServiceProvider(validateScopes: true);
        using var scope = provider.CreateScope();
        var services = scope.ServiceProvider;

        await Routes[route].Call(services.GetRequiredService<IPets>(), services.GetRequiredService<IMongoTemplate>());

        Assert.That(string.Join(' ', services.GetRequiredService<List<string>>()), Is.EqualTo(Routes[route].Hooks));
    }
}
