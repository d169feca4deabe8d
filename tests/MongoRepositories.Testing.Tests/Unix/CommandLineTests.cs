using TestServers;

namespace MongoRepositories.Testing.Tests;

/// <summary>The program that runs the suite on other versions and topologies.</summary>
public class CommandLineTests
{
    [Test]
    public async Task The_command_gets_the_server_and_its_failure_is_passed_on()
    {
        var result = await RunAsync("--topology", "Authenticated", "sh", "-c", "echo $MONGODB_URI; exit 3");

        Assert.That(result.Output, Does.StartWith("mongodb://root:").And.Contain("Server: MongoDB "));
        Assert.That(result.Succeeded, Is.False);
    }

    [TestCase("--topology", "Ring", "Usage: ")]
    [TestCase("--verison", "7.0", "Usage: ")]
    [TestCase("--version", "newest", "MongoTestServerOptions.Version is 'newest'")]
    public async Task A_wrong_option_runs_nothing(string option, string value, string expected)
    {
        var result = await RunAsync(option, value, "echo", "ran");

        Assert.That(result.Output, Does.StartWith(expected));
        Assert.That(result.Succeeded, Is.False);
    }

    private static Task<CommandResult> RunAsync(params string[] arguments) =>
        CommandResult.RunAsync("dotnet", [typeof(TestCluster).Assembly.Location, .. arguments], default);
}
