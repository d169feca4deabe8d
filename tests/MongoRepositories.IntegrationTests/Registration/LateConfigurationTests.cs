using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace MongoRepositories.IntegrationTests.Registration;

public sealed class LateConfigurationTests : DatabaseTest
{
    private const string Connection = "ConnectionStrings:MongoDB";

    [Test]
    public void Each_container_reads_the_values_once_when_it_first_needs_them()
    {
        using var configuration = new ConfigurationManager();
        var services = Register(configuration);
        configuration[Connection] = TestServers.TestCluster.WithDatabase(ServerConnectionString, NewDatabaseName());
        using var early = services.BuildServiceProvider();
        early.GetRequiredService<INotes>();

        configuration[Connection] = ConnectionString;
        configuration["MongoRepositories:SlowQueryMilliseconds"] = "0";
        configuration["MongoRepositories:LogValues"] = "true";
        using var late = services.BuildServiceProvider();
        early.GetRequiredService<INotes>().Save(new(1, "early"));
        late.GetRequiredService<INotes>().Save(new(2, "late"));

        AssertStored("note", "{ _id: 2, text: 'late' }");
        Assert.That(late.GetFakeLogCollector().LatestRecord.Message, Does.Contain("is slow").And.Contain("late"));
    }

    [TestCase(null)]
    [TestCase("not a connection string")]
    public async Task A_later_builder_call_wins(string? configured)
    {
        using var configuration = new ConfigurationManager();
        var services = Register(configuration, mongo => mongo
            .UseConnectionString(ConnectionString).UseIndexMode(IndexMode.Create).LogValues(false).LogSlowQueries(TimeSpan.Zero));
        configuration[Connection] = configured;
        configuration["MongoRepositories:IndexMode"] = "Verify";
        configuration["MongoRepositories:SlowQueryMilliseconds"] = "-1";
        configuration["MongoRepositories:LogValues"] = "true";
        await using var provider = services.BuildServiceProvider();

        await provider.GetServices<IHostedService>().OfType<IHostedLifecycleService>().Single().StartingAsync(default);
        provider.GetRequiredService<INotes>().Save(new(1, "secret"));

        AssertStored("note", "{ _id: 1, text: 'secret' }");
        Assert.That(provider.GetFakeLogCollector().LatestRecord.Message, Does.Contain("is slow").And.Not.Contain("secret"));
    }

    [Test]
    public void Without_a_host_a_missing_connection_string_fails_the_first_resolve()
    {
        using var configuration = new ConfigurationManager();
        using var provider = Register(configuration).BuildServiceProvider();

        Assert.That(
            () => provider.GetRequiredService<INotes>(),
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains($"no {Connection}"));
    }

    [Test]
    public void An_unknown_key_fails_the_registration_as_no_override_can_remove_it()
    {
        using var configuration = new ConfigurationManager { [Connection] = ConnectionString, ["MongoRepositories:LogValue"] = "true" };

        Assert.That(() => Register(configuration), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("LogValue'"));
    }

    private static IServiceCollection Register(IConfiguration configuration, Action<MongoRepositoriesBuilder>? later = null) =>
        new ServiceCollection().AddFakeLogging().AddMongoRepositories(mongo =>
        {
            mongo.UseConfiguration(configuration).AddRepository<INotes>();
            later?.Invoke(mongo);
        });

    public record Note(int Id, [Indexed] string Text);

    public interface INotes : IMongoRepository<Note, int>;
}
