using LocalServer;
using MongoDB.Driver;

// A set-up fixture covers its own namespace and those below it, so this one is not in Support.
namespace MongoRepositories.AspNetCore.Tests;

/// <summary>The one server of a test run, and one application on it for the tests that only read.</summary>
[SetUpFixture]
public sealed class TestRun
{
    private static readonly List<string> Databases = [];

    public static TestServer Server { get; private set; }

    public static Site Club { get; private set; }

    /// <summary>The connection string of an empty database, which is dropped after the run.</summary>
    public static string NewDatabase()
    {
        Databases.Add($"test_{Guid.NewGuid():N}");
        return Server.ConnectionStringFor(Databases[^1]);
    }

    [OneTimeSetUp]
    public async Task Start()
    {
        Server = TestServer.Start();
        Club = await Site.StartAsync(ClubApp.Register, ClubApp.Map);
        await Club.Services.GetRequiredService<IMemberRepository>().InsertAllAsync(ClubApp.Members);
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await (Club?.DisposeAsync() ?? default);
        if (Server is { Kind: not ServerKind.DocumentDB })
        {
            using var client = new MongoClient(Server.ConnectionString);
            Databases.ForEach(name => client.DropDatabase(name));
        }

        Server?.Dispose();
    }
}
