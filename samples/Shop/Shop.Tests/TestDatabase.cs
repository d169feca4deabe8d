using MongoRepositories.Testing;

namespace Shop.Tests;

/// <summary>One server for the whole run. Each test takes a new database on it.</summary>
[SetUpFixture]
public class TestDatabase
{
    public static MongoTestServer Server { get; private set; } = null!;

    [OneTimeSetUp]
    public async Task Start() => Server = await MongoTestServer.StartAsync();

    [OneTimeTearDown]
    public void Stop() => Server?.Dispose();
}
