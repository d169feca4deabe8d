using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using WebApi;

namespace MongoRepositories.AspNetCore.Tests.Docs;

public class EditingExamples
{
    [Test]
    public async Task The_examples_run()
    {
        await using var site = await Site.StartAsync(Register, Map);
        var people = site.Services.GetRequiredService<IPersonRepository>();
        var id = (await people.InsertAsync(new() { Firstname = "Kim", Lastname = "Vale", Email = "kim@example.org" })).Id;

        var json = JsonElement.Parse("""{ "age": 31, "email": null }""");
        var kept = await people.PatchAsync(id, json);
        var removed = await people.PatchAsync(id, new MergePatch(json));

        Assert.That((kept.Age, kept.Email, removed.Email), Is.EqualTo((31, "kim@example.org", (string)null)));
        Assert.That((await NotesApp.SendAsync(site.Client, "PATCH", $"/people/{id}", """{"age":32}""", "\"3\"")).ETag, Is.EqualTo("\"4\""));
        (await NotesApp.SendAsync(site.Client, "PATCH", $"/checked/{id}", """{"email":"x"}""")).Reply.AssertProblem(400);
        await NotesApp.SendAsync(site.Client, "PATCH", $"/checked/{id}", """{"EMAIL":"K@Example.org"}""");
        Assert.That((string)(await site.GetAsync($"/people/{id}")).Json["email"], Is.EqualTo("k@example.org"));
        Assert.That((await NotesApp.SendAsync(site.Client, "DELETE", $"/people/{id}", ifMatch: "\"5\"")).Reply.Status, Is.EqualTo(204));
    }

    private static void Register(IServiceCollection services)
    {
        services.AddMongoRepositories(mongo => mongo.UseConnectionString(TestRun.NewDatabase()).AddRepository<IPersonRepository>());
        services.AddMongoRepositoriesWeb(web => web.Allow<Person>(allow => allow.Patch(p => p.Age).Patch(p => p.Email)));
    }

    private static void Map(WebApplication app)
    {
        app.MapGet("/people/{id}", (RouteEntity<Person> person, ETag<Person> etag) => etag.Send(person.Value));

        app.MapPatch("/people/{id}", async (string id, MergePatch<Person> patch, ETag<Person> etag, IPersonRepository people) =>
            etag.Send(await people.PatchAsync(id, patch)));

        app.MapDelete("/people/{id}", async (RouteEntity<Person> person, [RequireIfMatch] ETag<Person> etag, IPersonRepository people) =>
        {
            await people.DeleteAsync(etag.Check(person.Value));
            return Results.NoContent();
        });

        app.MapPatch("/checked/{id}", async (string id, MergePatch<Person> patch, ETag<Person> etag, IPersonRepository people) =>
        {
            if (patch.TryGetValue(person => person.Email, out var email) && email is not null)
            {
                if (!new EmailAddressAttribute().IsValid(email))
                {
                    throw new InvalidPatchException("email", "must be an email address");
                }

                patch = patch.With(person => person.Email, email.ToLowerInvariant());
            }

            return etag.Send(await people.PatchAsync(id, patch));
        });
    }
}
