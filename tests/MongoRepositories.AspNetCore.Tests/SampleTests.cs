using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace MongoRepositories.AspNetCore.Tests;

/// <summary>Runs samples/WebApi as the program that it is.</summary>
public class SampleTests
{
    private const string Listening = "Now listening on: ";

    private Process _sample;
    private HttpClient _client;

    [OneTimeSetUp]
    public async Task Start()
    {
        _sample = Process.Start(new ProcessStartInfo("dotnet", [typeof(WebApi.Person).Assembly.Location, "--urls", "http://127.0.0.1:0"])
        {
            Environment = { ["ConnectionStrings__MongoDB"] = TestRun.NewDatabase(), ["ASPNETCORE_ENVIRONMENT"] = "Production" },
            RedirectStandardOutput = true,
        });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (_client is null)
        {
            var line = await _sample.StandardOutput.ReadLineAsync(patience.Token) ?? throw new InvalidOperationException("It has ended.");
            _client = line.Split(Listening) is [_, var url] ? new() { BaseAddress = new(url) } : null;
        }

        // A full pipe would stop it.
        _ = _sample.StandardOutput.ReadToEndAsync(CancellationToken.None);
    }

    [OneTimeTearDown]
    public void Stop()
    {
        _client?.Dispose();
        _sample.Kill();
        _sample.Dispose();
    }

    [Test]
    public async Task The_seeded_people_can_be_paged_sorted_filtered_and_scrolled()
    {
        Assert.That((int)(await SendAsync("GET", "/people")).Json["totalElements"], Is.EqualTo(60));
        Assert.That((await SendAsync("GET", "/people?lastname=lee&age=30")).Column("firstname"), Is.EqualTo("Amara"));
        Assert.That((await SendAsync("GET", "/people?sort=age,desc&size=2&maxAge=69")).Column("age"), Is.EqualTo("69 68"));
        Assert.That((await SendAsync("GET", "/people/feed?sort=lastname&size=1")).Column("lastname"), Is.EqualTo("Duarte"));
        (await SendAsync("GET", "/people?email=bo.lee@example.org")).AssertRefuses("email");
    }

    [Test]
    public async Task A_person_is_created_updated_once_for_each_version_and_deleted_softly()
    {
        var input = new { Firstname = "Kim", Lastname = "Vale", Age = 20, Email = "kim@example.org" };
        var created = await SendAsync("POST", "/people", input);
        var update = new { input.Firstname, input.Lastname, Age = 21, input.Email, Version = (long)created.Json["version"] };

        Assert.That(created.Status, Is.EqualTo(201));
        Assert.That((await SendAsync("PUT", created.Location, update)).Status, Is.EqualTo(200));
        (await SendAsync("PUT", created.Location, update)).AssertProblem(409);
        Assert.That((int)(await SendAsync("GET", created.Location)).Json["age"], Is.EqualTo(21));

        Assert.That((await SendAsync("DELETE", created.Location)).Status, Is.EqualTo(204));
        (await SendAsync("GET", created.Location)).AssertProblem(404);
        (await SendAsync("PUT", created.Location, update)).AssertProblem(404);
        (await SendAsync("DELETE", created.Location)).AssertProblem(404);
        Assert.That((await SendAsync("GET", "/people?lastname=Vale")).Column("id"), Is.Empty);

        // Only a person who is not deleted holds an address.
        var successor = await SendAsync("POST", "/people", input);
        Assert.That(successor.Status, Is.EqualTo(201));
        (await SendAsync("POST", "/people", input with { Email = "Kim@Example.org" })).AssertProblem(409);
        Assert.That((await SendAsync("DELETE", successor.Location)).Status, Is.EqualTo(204));
    }

    [Test]
    public async Task A_person_is_patched_by_the_rules_of_a_post_and_once_for_each_tag()
    {
        var url = (await SendAsync("POST", "/people", new { Firstname = "Pat", Lastname = "Ash", Age = 20 })).Location;
        var tag = (await NotesApp.SendAsync(_client, "GET", url)).ETag;
        const string Json = """{"age":21,"email":" Pat@Example.org","lastname":"Elm "}""";

        var (patched, next) = await NotesApp.SendAsync(_client, "PATCH", url, Json, tag);

        Assert.That($"{patched.Json["age"]} {patched.Json["email"]} {patched.Json["lastname"]}.", Is.EqualTo("21 pat@example.org Elm."));
        (await NotesApp.SendAsync(_client, "PATCH", url, Json, tag)).Reply.AssertProblem(412);
        (await SendAsync("PATCH", url, new { Email = "Bo.Lee@example.org" })).AssertProblem(409);
        (await NotesApp.SendAsync(_client, "DELETE", url, ifMatch: tag)).Reply.AssertProblem(412);
        Assert.That((await NotesApp.SendAsync(_client, "DELETE", url, ifMatch: next)).Reply.Status, Is.EqualTo(204));
        (await SendAsync("PATCH", url, new { Age = 1 })).AssertProblem(404);
    }

    [TestCase("""{"age":151}""", "age")]
    [TestCase("""{"AGE":"-1"}""", "age")]
    [TestCase("""{"age":null}""", "age")]
    [TestCase("""{"email":"nobody"}""", "email")]
    [TestCase("""{"lastname":" "}""", "lastname")]
    [TestCase("""{"lastname":{"$gt":""}}""", "lastname")]
    [TestCase("""{"deleted":true}""", "deleted")]
    public async Task A_bad_patch_is_a_400(string json, string member)
    {
        var url = $"/people/{(await SendAsync("GET", "/people?size=1")).Column("id")}";

        var (reply, _) = await NotesApp.SendAsync(_client, "PATCH", url, json);

        reply.AssertProblem(400);
        Assert.That(reply.Json["errors"].AsObject().Single().Key, Is.EqualTo(member));
    }

    [TestCase("klingon")]
    [TestCase("utf-7")]
    [TestCase("\"\"")]
    public async Task An_unknown_charset_is_a_415(string charset) =>
        (await NotesApp.SendAsync(_client, "POST", "/people", "{}", type: $"application/json; charset={charset}")).Reply.AssertProblem(415);

    [TestCase("POST", "{", "$")]
    [TestCase("POST", """{"firstname":"A","lastname":"B","age":"old"}""", "$.age")]
    [TestCase("POST", "null", null)]
    [TestCase("POST", """{"firstname":"A","lastname":null}""", "Lastname")]
    [TestCase("POST", """{"firstname":"A","lastname":"B","age":-1}""", "Age")]
    [TestCase("PUT", """{"firstname":"A","lastname":"B"}""", "Version")]
    [TestCase("PUT", """{"firstname":"","lastname":"B","version":1}""", "Firstname")]
    public async Task A_bad_body_is_a_400(string method, string json, string? member)
    {
        var url = method == "PUT" ? $"/people/{(await SendAsync("GET", "/people?size=1")).Column("id")}" : "/people";

        var reply = await SendAsync(method, url, new StringContent(json, Encoding.UTF8, "application/json"));

        reply.AssertProblem(400);
        Assert.That(reply.Json["errors"]?.AsObject().Single().Key, Is.EqualTo(member));
    }

    [Test]
    public async Task It_has_a_health_check_an_openapi_document_and_a_page_that_serves_its_own_scripts()
    {
        var parameters = (await SendAsync("GET", "/openapi/v1.json")).Json["paths"]["/people"]["get"]["parameters"].AsArray();
        var sources = Regex.Matches((await SendAsync("GET", "/")).Text, "src=\"([^\"]+)\"").Select(match => match.Groups[1].Value).ToList();

        Assert.That((await SendAsync("GET", "/health")).Text, Is.EqualTo("Healthy"));
        Assert.That(parameters.Select(one => (string)one["name"]), Is.SupersetOf(new[] { "page", "size", "sort", "age", "lastname" }));
        Assert.That(sources, Is.Not.Empty.And.None.Contains("//"));
        foreach (var source in sources)
        {
            Assert.That((await SendAsync("GET", $"/scalar/{source}")).MediaType, Does.Contain("javascript"));
        }
    }

    private Task<Reply> SendAsync(string method, string url, object? body = null) => Reply.ToAsync(_client, method, url, body);
}
