using MongoRepositories.Testing;

// A set-up fixture covers its own namespace and those below it, so this one is not in Support.
namespace MongoRepositories.AspNetCore.Tests;

/// <summary>The one server of a test run, and one application on it for the tests that only read.</summary>
[SetUpFixture]
public sealed class TestRun
{
    public static MongoTestServer Server { get; private set; }

    public static Site Club { get; private set; }

    /// <summary>The connection string of an empty database, which is dropped after the run.</summary>
    public static string NewDatabase() => Server.NewDatabase();

    [OneTimeSetUp]
    public async Task Start()
    {
        Server = await MongoTestServer.StartAsync();
        Club = await Site.StartAsync(ClubApp.Register, ClubApp.Map);
        await Club.Services.GetRequiredService<IMemberRepository>().InsertAllAsync(ClubApp.Members);
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await (Club?.DisposeAsync() ?? default);
        Server?.Dispose();
    }
}
