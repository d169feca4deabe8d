namespace MongoRepositories.Testing.Tests;

internal static class OptionsExample
{
    public static async Task<string> DescribeAsync()
    {
        var options = new MongoTestServerOptions { Version = "7.0", EnableTestCommands = true };
        await using var server = await MongoTestServer.StartAsync(options);
        return server.Description;
    }
}
