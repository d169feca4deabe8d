using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;

namespace MongoRepositories.AspNetCore.Tests.Support;

public record Author(string? Name, string? Role);

public record Note
{
    public int Id { get; init; }
    public string Title { get; init; } = "";
    public string? ShortText { get; init; }
    public Level Level { get; init; }
    public Author? Author { get; init; }
    public Home? Place { get; init; }
    public JsonNode? Data { get; init; }
    public double Ratio { get; init; }
    public object? Extra { get; init; }
    [JsonIgnore] public string? Secret { get; init; }
    [LastModifiedDate] public DateTime Changed { get; init; }
    [Version] public long Version { get; init; }
}

public interface INoteRepository : IMongoRepository<Note, int>;

/// <summary>The same editing routes as minimal APIs under /minimal, and as a controller under /mvc.</summary>
public static class NotesApp
{
    public static void Register(IServiceCollection services)
    {
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(TestRun.NewDatabase()).UseSafeDefaults().AddRepository<INoteRepository>());
        services.AddMongoRepositoriesWeb(web => web.Allow<Note>(allow => allow
            .Patch(n => n.Title).Patch(n => n.ShortText).Patch(n => n.Level).Patch(n => n.Author.Name).Patch(n => n.Place)
            .Patch(n => n.Data).Patch(n => n.Ratio).Patch(n => n.Extra)));
        services.AddOpenApi();
        Site.AddControllers(services, typeof(NotesController));
    }

    public static void UseSnakeCase(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.Converters.Add(new JsonStringEnumConverter());
    }

    public static void Map(WebApplication app)
    {
        app.MapControllers();
        app.MapOpenApi();
        var routes = app.MapGroup("/minimal");
        routes.MapGet("/{id}", (RouteEntity<Note> note, ETag<Note> etag) => etag.Send(note.Value));
        routes.MapPatch("/{id}", async (int id, MergePatch<Note> patch, ETag<Note> etag, INoteRepository notes) =>
            etag.Send(await notes.PatchAsync(id, patch)));
        routes.MapPut("/{id}", (RouteEntity<Note> note, Note body, ETag<Note> etag, INoteRepository notes) =>
            SaveAfterRivalAsync(etag.Check(note.Value), body, notes));
        routes.MapDelete("/{id}", (RouteEntity<Note> note, [RequireIfMatch] ETag<Note> etag, INoteRepository notes) =>
            notes.DeleteAsync(etag.Check(note.Value)));
    }

    /// <summary>Another writer gets in between the check and the write.</summary>
    public static async Task<Note> SaveAfterRivalAsync(Note read, Note body, INoteRepository notes)
    {
        await notes.PatchAsync(read.Id, new { Title = "rival" });
        return await notes.SaveAsync(read with { Title = body.Title });
    }

    public static async Task<(Reply Reply, string? ETag)> SendAsync(
        HttpClient client, string method, string url, string? json = null, string? ifMatch = null, string? type = "application/json")
    {
        using var request = new HttpRequestMessage(new(method), url);
        if (json is not null)
        {
            // One byte for each character, so that a test can send bytes that are no UTF-8.
            request.Content = new ByteArrayContent(Encoding.Latin1.GetBytes(json));
            request.Content.Headers.TryAddWithoutValidation("Content-Type", type);
        }

        if (ifMatch is not null)
        {
            request.Headers.TryAddWithoutValidation("If-Match", ifMatch);
        }

        using var response = await client.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        return (new((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType, text, null), response.Headers.ETag?.Tag);
    }
}

[ApiController, Route("mvc/{id}")]
public class NotesController(INoteRepository notes) : ControllerBase
{
    [HttpGet]
    public ActionResult<Note> One(RouteEntity<Note> note, ETag<Note> etag) => Ok(etag.Send(note.Value));

    [HttpPatch]
    public async Task<Note> Edit(int id, MergePatch<Note> patch, ETag<Note> etag) => etag.Send(await notes.PatchAsync(id, patch));

    [HttpPut]
    public Task<Note> Replace(RouteEntity<Note> note, Note body, ETag<Note> etag) =>
        NotesApp.SaveAfterRivalAsync(etag.Check(note.Value), body, notes);

    [HttpDelete]
    public Task Remove(RouteEntity<Note> note, [RequireIfMatch] ETag<Note> etag) => notes.DeleteAsync(etag.Check(note.Value));
}
