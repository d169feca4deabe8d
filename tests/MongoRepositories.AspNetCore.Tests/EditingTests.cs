using System.Text.Json.Nodes;

namespace MongoRepositories.AspNetCore.Tests;

public class EditingTests(string style) : BothStylesTest(style)
{
    private const string Retitle = """{"title":"new"}""";

    private Site _site;
    private int _id;

    private INoteRepository Notes => _site.Services.GetRequiredService<INoteRepository>();

    [OneTimeSetUp]
    public async Task Start() => _site = await Site.StartAsync(Register, NotesApp.Map, "Production");

    [OneTimeTearDown]
    public async Task Stop() => await _site.DisposeAsync();

    [SetUp]
    public Task StoreNote() => Notes.InsertAsync(new() { Id = ++_id, Title = "old", ShortText = "text", Author = new("Ann", "admin") });

    [TestCase("application/merge-patch+json", "Zo\u00c3\u00ab")]
    [TestCase("Application/JSON; charset=\"UTF-8\"", "Zo\u00c3\u00ab")]
    [TestCase("application/json; charset=iso-8859-1", "Zo\u00eb")]
    public async Task A_patch_sets_removes_and_merges_by_the_applications_json_options(string type, string name)
    {
        var json = $$"""{"author":{"NAME":"{{name}}"},"short_text":null,"level":"top-tier"}""";

        var (reply, tag) = await SendAsync("PATCH", json, type: type);

        var note = await Notes.FindByIdAsync(_id);
        Assert.That((reply.Status, tag), Is.EqualTo((200, "\"2\"")), reply.Text);
        Assert.That((note.Title, note.ShortText, note.Level), Is.EqualTo(("old", (string)null, Level.Gold)));
        Assert.That(note.Author, Is.EqualTo(new Author("Zo\u00eb", "admin")));
    }

    [TestCase("""{"title":"new","secret":"x"}""", "secret")]
    [TestCase("""{"shortText":"x"}""", "shortText")]
    [TestCase("""{"id":5}""", "id")]
    [TestCase("""{"version":1}""", "version")]
    [TestCase("""{"$set":{"title":"x"}}""", "$set")]
    [TestCase("""{"author":{"role":"x"}}""", "author.role")]
    [TestCase("""{"author":null}""", "author")]
    [TestCase("""{"place":{"town":"x"}}""", "place.town")]
    [TestCase("""{"title":{"$ne":1}}""", "title")]
    [TestCase("""{"title":null}""", "title")]
    [TestCase("""{"level":"tin"}""", "level")]
    [TestCase("""{"title":"a","title":"b"}""", "title")]
    [TestCase("""{"title":"a","Title":"b"}""", "Title")]
    [TestCase("""{"title":"\ud800"}""", "title")]
    [TestCase("{\"title\":\"\u00ff\"}", "title")]
    [TestCase("""{"data":{"\ud800":1}}""", "data")]
    [TestCase("""{"data":1e9999}""", "data")]
    [TestCase("""{"ratio":1e400}""", "ratio")]
    [TestCase("""{"ratio":"NaN"}""", "ratio")]
    [TestCase("""{"extra":[1e400]}""", "extra")]
    [TestCase("", "$")]
    [TestCase("{", "$")]
    [TestCase("null", "$")]
    [TestCase("[]", "$")]
    public async Task A_bad_body_is_a_400_that_names_the_member(string json, string member)
    {
        var (reply, _) = await SendAsync("PATCH", json);

        reply.AssertProblem(400);
        Assert.That(reply.Json["errors"].AsObject().Single().Key, Is.EqualTo(member));
        Assert.That((await SendAsync("GET")).ETag, Is.EqualTo("\"1\""));
    }

    [TestCase("a")]
    [TestCase("$a.b")]
    public async Task Every_depth_is_stored_or_a_400(string key)
    {
        List<int> statuses = [];
        foreach (var depth in Enumerable.Range(8, 14).Concat([60, 70, 5000]))
        {
            var nested = string.Concat(Enumerable.Repeat($"{{\"{key}\":", depth)) + "1" + new string('}', depth);
            statuses.Add((await SendAsync("PATCH", $"{{\"data\":{nested}}}")).Reply.Status);
        }

        Assert.That(statuses.Distinct(), Is.EqualTo([200, 400]));
    }

    [Test]
    public async Task A_value_too_deep_for_a_page_is_a_400()
    {
        var maxDepth = Style == "/mvc" ? 32 : 64;

        (await SendAsync("PATCH", Nested(maxDepth - 2))).Reply.AssertProblem(400);
        Assert.That((await SendAsync("PATCH", Nested(maxDepth - 6))).Reply.Status, Is.EqualTo(200));

        static string Nested(int depth) => $"{{\"data\":{new string('[', depth)}{new string(']', depth)}}}";
    }

    [TestCase("PATCH", "text/plain")]
    [TestCase("PATCH", "application/json-patch+json")]
    [TestCase("PATCH", null)]
    [TestCase("PATCH", "application/json; charset=klingon")]
    [TestCase("PATCH", "application/json; charset=utf-7")]
    [TestCase("PUT", "application/json; charset=klingon")]
    public async Task An_unknown_media_type_or_charset_is_a_415(string method, string? type) =>
        (await SendAsync(method, Retitle, type: type)).Reply.AssertProblem(415);

    [TestCase("\"1\"", 200)]
    [TestCase("*", 200)]
    [TestCase("\"7\", W/\"8\", \"a,b\", \"1\"", 200)]
    [TestCase("\"2\"", 412)]
    [TestCase("\"01\"", 412)]
    [TestCase("W/\"1\"", 412)]
    [TestCase("1", 412)]
    [TestCase("\"1", 412)]
    [TestCase("\"99999999999999999999\"", 412)]
    [TestCase("*, \"1\"", 412)]
    [TestCase("", 412)]
    public async Task If_match_is_compared_strongly_and_a_missing_entity_is_a_404(string ifMatch, int status)
    {
        Assert.That((await SendAsync("PATCH", "{}", ifMatch)).Reply.Status, Is.EqualTo(status));
        Assert.That((await SendAsync("PATCH", Retitle, ifMatch)).Reply.Status, Is.EqualTo(status));
        Assert.That((await Notes.FindByIdAsync(_id)).Title, Is.EqualTo(status == 200 ? "new" : "old"));

        await Notes.DeleteByIdAsync(_id);
        (await SendAsync("PATCH", Retitle, ifMatch)).Reply.AssertProblem(404);

        await StoreNote();
        Assert.That((await SendAsync("DELETE", ifMatch: ifMatch)).Reply.Status, Is.EqualTo(status));
        Assert.That(await Notes.ExistsByIdAsync(_id), Is.EqualTo(status != 200));
    }

    [Test]
    public async Task Of_editors_with_the_same_tag_one_wins()
    {
        var replies = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => SendAsync("PATCH", Retitle, "\"1\"")));

        Assert.That(replies.Select(one => one.Reply.Status).Order(), Is.EqualTo(Enumerable.Repeat(412, 7).Prepend(200)));
    }

    [TestCase("\"1\"", 412)]
    [TestCase("*", 409)]
    [TestCase(null, 409)]
    public async Task A_write_after_the_check_is_still_a_conflict(string? ifMatch, int status) =>
        (await SendAsync("PUT", Retitle, ifMatch)).Reply.AssertProblem(status);

    [Test]
    public async Task A_route_can_require_the_header() => (await SendAsync("DELETE")).Reply.AssertProblem(428);

    [Test]
    public async Task A_patch_that_outgrows_a_document_is_a_413()
    {
        var large = new string('x', 9 << 20);
        await Notes.PatchAsync(_id, new { Title = large });

        (await SendAsync("PATCH", $"{{\"short_text\":\"{large}\"}}")).Reply.AssertProblem(413);
    }

    [Test]
    public async Task The_openapi_document_has_the_allowed_members_and_the_headers()
    {
        var route = (await _site.GetAsync("/openapi/v1.json")).Json["paths"][Style + "/{id}"];
        var members = route["patch"]["requestBody"]["content"]["application/merge-patch+json"]["schema"]["properties"];

        Assert.That(Keys(members), Is.EquivalentTo(["title", "short_text", "level", "author", "place", "data", "ratio", "extra"]));
        Assert.That(Keys(members["author"]["properties"]), Is.EqualTo(["name"]));
        Assert.That(Keys(route["patch"]["responses"]), Is.EquivalentTo(["200", "400", "404", "412", "415"]));
        Assert.That(Keys(route["get"]["responses"]["200"]["headers"]), Is.EqualTo(["ETag"]));
        Assert.That((bool)route["delete"]["parameters"].AsArray().Single(one => (string)one["name"] == "If-Match")["required"]);

        static IEnumerable<string> Keys(JsonNode node) => node.AsObject().Select(entry => entry.Key);
    }

    // Only the style under test gets the options, so that reading the other's would fail.
    private void Register(IServiceCollection services)
    {
        NotesApp.Register(services);
        if (Style == "/mvc")
        {
            services.Configure<Microsoft.AspNetCore.Mvc.JsonOptions>(json => NotesApp.UseSnakeCase(json.JsonSerializerOptions));
        }
        else
        {
            services.ConfigureHttpJsonOptions(json => NotesApp.UseSnakeCase(json.SerializerOptions));
        }
    }

    private Task<(Reply Reply, string? ETag)> SendAsync(
        string method, string? json = null, string? ifMatch = null, string? type = "application/json") =>
        NotesApp.SendAsync(_site.Client, method, $"{Style}/{_id}", json, ifMatch, type);
}
