using MongoRepositories.Testing;

// A set-up fixture covers its own namespace and those below it, so this one is not in Support.
namespace MongoRepositories.IntegrationTests;

/// <summary>The one server of a test run. If none can be started the tests fail; they never skip.</summary>
[SetUpFixture]
public sealed class SharedServer
{
    public static MongoTestServer Current { get; private set; }

    [OneTimeSetUp]
    public void Start()
    {
        Current = MongoTestServer.Start(new() { EnableTestCommands = true });
        TestContext.Progress.WriteLine($"Server: {Current.Description}");
    }

    [OneTimeTearDown]
    public void Stop() => Current?.Dispose();
}
