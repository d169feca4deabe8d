using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.IntegrationTests.Telemetry;

public sealed class SettingsTests : DatabaseTest
{
    [Test]
    public void The_connection_and_the_log_settings_come_from_configuration()
    {
        using var services = Configured(
            ("ConnectionStrings:MongoDB", ConnectionString),
            ("MongoRepositories:slowQueryMilliseconds", " 0 "),
            ("MongoRepositories:LogValues", "True"),
            ("MongoRepositories:IndexMode", "none")).AddLogging(logging => logging.AddFakeLogging()).BuildServiceProvider();

        services.GetRequiredService<IPatients>().Save(new(1, "Ada"));

        Assert.That(new MongoRepositoryFactory(Database).Create<IPatients>().Count(), Is.EqualTo(1));
        Assert.That(services.GetFakeLogCollector().LatestRecord.Message, Does.Contain("is slow").And.Contain("Ada"));
    }

    [Test]
    public void Every_wrong_setting_is_listed()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => Configured(
            ("MongoRepositories:IndexMode", "7"), ("MongoRepositories:SlowQueryMilliseconds", "1s"),
            ("MongoRepositories:LogValue", "true")));

        Assert.That(error.Problems, Has.Count.EqualTo(4).And.One.Contains("no ConnectionStrings:MongoDB").And.One.Contains("LogValue'"));
    }

    [TestCase("mongodb://ann:hunter2@x@127.0.0.1/shop")]
    [TestCase("mongo://ann:hunter2@127.0.0.1/shop")]
    [TestCase("mongodb://ann:hunter2@127.0.0.1:port/shop")]
    [TestCase("mongodb://ann:hunter2@127.0.0.1/shop?w=-hunter2&connectTimeoutMS=hunter2")]
    [TestCase("Server=127.0.0.1;Password=hunter2")]
    [TestCase("mongodb://ann:hunter2@127.0.0.1")]
    public void A_bad_connection_string_is_refused_without_its_password(string connectionString)
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => Configured(("ConnectionStrings:MongoDB", connectionString)));

        Assert.That(error.ToString(), Does.Contain("connection string").And.Not.Contain("hunter2"));
    }

    [Test]
    public async Task The_check_is_healthy_when_every_database_answers()
    {
        var report = await CheckAsync(Configured(("ConnectionStrings:MongoDB", ConnectionString))
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database)));

        Assert.That(report.Status, Is.EqualTo(HealthStatus.Healthy));
        Assert.That(Commands.Names, Does.Contain("ping"));
    }

    [Test]
    public async Task With_a_database_for_each_tenant_the_server_is_checked()
    {
        var services = new ServiceCollection().AddMongoRepositories(mongo => mongo
            .UseConnectionString(ConnectionString)
            .UseDatabase(_ => throw new InvalidOperationException("No tenant.")));

        Assert.That((await CheckAsync(services)).Status, Is.EqualTo(HealthStatus.Healthy));
    }

    [TestCase("&serverSelectionTimeoutMS=100", 60_000)]
    [TestCase("", 100)]
    public async Task The_check_is_unhealthy_when_one_does_not(string option, int checkMilliseconds)
    {
        using var silent = new Socket(SocketType.Stream, ProtocolType.Tcp);
        silent.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var services = Configured(("ConnectionStrings:MongoDB", ConnectionString)).AddMongoRepositories(mongo => mongo
            .UseConnectionString($"mongodb://127.0.0.1:{((IPEndPoint)silent.LocalEndPoint).Port}/shop?appName=x{option}"));

        var entry = (await CheckAsync(services, TimeSpan.FromMilliseconds(checkMilliseconds))).Entries["mongodb"];

        Assert.That(entry.Status, Is.EqualTo(HealthStatus.Unhealthy));
        Assert.That(entry.Description, Does.Not.Contain("127.0.0.1"));
    }

    private static IServiceCollection Configured(params (string Key, string Value)[] settings)
    {
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(settings.Select(setting => KeyValuePair.Create(setting.Key, setting.Value)))
            .Build();
        return new ServiceCollection().AddMongoRepositories(mongo => mongo.UseConfiguration(configuration).AddRepository<IPatients>());
    }

    private static async Task<HealthReport> CheckAsync(IServiceCollection services, TimeSpan? timeout = null)
    {
        services.AddLogging().AddHealthChecks().AddMongoRepositories(timeout: timeout ?? TimeSpan.FromMinutes(1));
        await using var provider = services.BuildServiceProvider();
        return await provider.GetRequiredService<HealthCheckService>().CheckHealthAsync();
    }
}
