using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.AspNetCore.Tests;

/// <summary>Each fixture has the exception caught in another place.</summary>
[TestFixture("Development", false), TestFixture("Production", false), TestFixture("Production", true)]
public class ErrorTests(string environment, bool usesExceptionHandler)
{
    private static readonly string[] Styles = ["/minimal", "/mvc"];

    private readonly ConcurrentQueue<Exception> _logged = [];
    private Site _site;

    [OneTimeSetUp]
    public async Task Start() => _site = await StartAsync(TestRun.NewDatabase(), IndexMode.Create);

    [OneTimeTearDown]
    public async Task Stop() => await _site.DisposeAsync();

    [TestCase("/minimal")]
    [TestCase("/mvc")]
    [TestCase("/plain")]
    public async Task Bad_input_is_a_400(string style)
    {
        (await _site.GetAsync($"{style}/members?size=x&note=mine")).AssertRefuses("size");
        (await _site.GetAsync($"{style}/members?nothing=x")).AssertRefuses("nothing");
    }

    [TestCaseSource(nameof(Styles))]
    public async Task A_missing_entity_is_a_404(string style) => (await _site.GetAsync($"{style}/members/nobody")).AssertProblem(404);

    [TestCaseSource(nameof(Styles))]
    public async Task A_duplicate_key_and_a_stale_version_are_409(string style)
    {
        var saved = (await _site.PostAsync($"{style}/members", new { Name = style })).Json;

        (await _site.PostAsync($"{style}/members", new { Name = style })).AssertProblem(409);
        Assert.That((await _site.PostAsync($"{style}/members", saved)).Status, Is.EqualTo(200));
        (await _site.PostAsync($"{style}/members", saved)).AssertProblem(409);
    }

    [Test]
    public async Task A_server_that_does_not_answer_is_a_503_and_is_logged()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        await using var site = await StartAsync($"mongodb://{silent.LocalEndpoint}/club?serverSelectionTimeoutMS=50", IndexMode.None);

        foreach (var url in new[] { "/minimal/members", "/mvc/members", "/minimal/members/cy", "/mvc/members/cy", "/driver" })
        {
            (await site.GetAsync(url)).AssertProblem(503);
        }

        Assert.That(_logged, Has.Some.InstanceOf<DataAccessResourceException>());
    }

    [Test]
    public async Task Any_other_database_error_is_a_bare_500_and_is_logged()
    {
        await _site.Services.GetRequiredService<IMongoTemplate>().ExecuteAsync<Member, bool>(async (collection, session) =>
        {
            await collection.InsertOneAsync(session, new() { ["_id"] = "broken", ["name"] = "Broken", ["age"] = "old" });
            return true;
        });

        (await _site.GetAsync("/mvc/members/broken")).AssertProblem(500);
        (await _site.GetAsync("/driver")).AssertProblem(500);
        Assert.That(_logged, Has.Some.InstanceOf<MappingException>());
    }

    [Test]
    public async Task An_unknown_property_is_the_clients_mistake_only_if_the_request_named_it()
    {
        var reply = await _site.GetAsync("/unchecked?by=PasswordHush");

        reply.AssertRefuses("by");
        Assert.That(reply.Text, Does.Not.Contain("PasswordHash"));
        Assert.That((await _site.GetAsync("/unchecked")).Status, Is.EqualTo(500));
    }

    [Test]
    public async Task A_database_error_inside_the_applications_own_is_not_shown()
    {
        var reply = await _site.GetAsync("/wrapped");

        Assert.That((reply.Status, reply.Text.Contains("E11000")), Is.EqualTo((500, false)));
    }

    [TestCase("/untranslatable")]
    [TestCase("/malformed")]
    public async Task An_error_of_the_driver_that_is_no_MongoException_is_not_shown(string url) =>
        (await _site.GetAsync(url)).AssertProblem(500);

    [Test]
    public async Task A_browser_gets_the_same_problems()
    {
        using var browser = new HttpClient { BaseAddress = _site.Client.BaseAddress };
        browser.DefaultRequestHeaders.Add("Accept", "text/html");

        (await Reply.ToAsync(browser, "GET", "/mvc/members?size=x")).AssertRefuses("size");
        (await Reply.ToAsync(browser, "GET", "/minimal/members/nobody")).AssertProblem(404);
        (await Reply.ToAsync(browser, "GET", "/driver")).AssertProblem(500);
    }

    [Test]
    public async Task Other_exceptions_are_left_to_the_application()
    {
        var reply = await _site.GetAsync("/own");

        Assert.That((reply.Status, reply.Text.Contains("my own")), Is.EqualTo((500, environment == "Development")));
    }

    private static Task Fail(Exception error) => Task.FromException(error);

    private Task<Site> StartAsync(string connectionString, IndexMode indexes) => Site.StartAsync(
        services =>
        {
            ClubApp.Register(services, connectionString, indexes);
            services.AddSingleton<ILoggerProvider>(new ErrorLog(_logged));
            if (usesExceptionHandler)
            {
                services.AddProblemDetails();
            }
        },
        app =>
        {
            if (usesExceptionHandler)
            {
                app.UseExceptionHandler();
            }

            ClubApp.Map(app);
            app.MapGet("/driver", (IMongoClient client) =>
                client.GetDatabase("club").RunCommandAsync<BsonDocument>(new BsonDocument("noSuchCommand", 1)));
            app.MapGet("/unchecked", (string? by, IMemberRepository members) => members.FindAllAsync(Sort.By(by ?? "Typo")));
            app.MapGet("/untranslatable", (IMemberRepository members) => members.FindAllAsync(member => member.Name.GetHashCode() == 1));
            app.MapGet("/malformed", () => BsonDocument.Parse("{ a: ").ElementCount);
            app.MapGet("/wrapped", () => Fail(new InvalidOperationException("Import failed", new DataAccessException("E11000"))));
            app.MapGet("/own", () => Fail(new InvalidOperationException("my own")));
        },
        environment);

    private sealed class ErrorLog(ConcurrentQueue<Exception> errors) : ILoggerProvider, ILogger
    {
        // The core logs failed commands too, which says nothing about the request's handling.
        public ILogger CreateLogger(string categoryName) => categoryName.Contains("AspNetCore")
            ? this
            : Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;

        public IDisposable? BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Error;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception error, Func<TState, Exception, string> formatter)
        {
            if (IsEnabled(logLevel))
            {
                errors.Enqueue(error);
            }
        }

        public void Dispose()
        {
        }
    }
}
