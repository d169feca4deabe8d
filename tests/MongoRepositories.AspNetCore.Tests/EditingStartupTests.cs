namespace MongoRepositories.AspNetCore.Tests;

public class EditingStartupTests
{
    [Test]
    public void Every_mistake_in_editing_stops_the_start()
    {
        var error = Assert.ThrowsAsync<RepositoryDefinitionException>(() => Site.StartAsync(Register, app =>
        {
            app.MapPatch("/a", ([QueryBinding(AllowList = "wrong")] MergePatch<Note> patch) => "");
            app.MapPatch("/b", (MergePatch<Home> patch, ETag<Home> etag) => "");
            app.MapPut("/c/{id}", ([RequireIfMatch] RouteEntity<Note> note) => "");
        }));

        string[] expected =
        [
            "Id is set by the library", "Version is set by the library", "Changed is set by the library", "Secret is not in the JSON",
            "Length is not stored", "No property of Home may be patched", "Home has no version", "[RequireIfMatch] does nothing",
        ];
        Assert.That(error.Problems, Has.Count.EqualTo(expected.Length), error.Message);
        Assert.That(expected.Where(problem => !error.Message.Contains(problem, StringComparison.Ordinal)), Is.Empty, error.Message);
    }

    [Test]
    public void A_request_may_not_patch_a_sequence_number()
    {
        var error = Assert.ThrowsAsync<RepositoryDefinitionException>(() => Site.StartAsync(
            services =>
            {
                NotesApp.Register(services);
                services.AddMongoRepositoriesWeb(web => web.Allow<Ticket>(allow => allow.Patch(ticket => ticket.Number)));
            },
            app => app.MapPatch("/a", (MergePatch<Ticket> patch) => "")));

        Assert.That(error.Message, Does.Contain("Number is set by the library"));
    }

    public sealed record Ticket(int Id, [Sequence] int Number);

    private static void Register(IServiceCollection services)
    {
        NotesApp.Register(services);
        services.AddMongoRepositoriesWeb(web => web.Allow<Note>("wrong", allow => allow
            .Patch(n => n.Id).Patch(n => n.Version).Patch(n => n.Changed).Patch(n => n.Secret).Patch(n => n.Title.Length)));
    }
}
