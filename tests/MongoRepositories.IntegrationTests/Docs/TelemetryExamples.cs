using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace MongoRepositories.IntegrationTests.Docs.Telemetry;

public sealed record Person(string Id, string Lastname);

public interface IPersonRepository : IMongoRepository<Person, string>;

[NonParallelizable]
public sealed class TelemetryExamples : DatabaseTest
{
    [Test]
    public async Task Configuring()
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection([new("ConnectionStrings:MongoDB", ConnectionString)]).Build();
        var services = new ServiceCollection().AddLogging();

        services.AddMongoRepositories(mongo => mongo
            .UseConfiguration(configuration)
            .AddRepository<IPersonRepository>());

        services.AddHealthChecks().AddMongoRepositories();

        await using var provider = services.BuildServiceProvider();
        var report = await provider.GetRequiredService<HealthCheckService>().CheckHealthAsync();
        Assert.That(report.Entries.Keys, Is.EqualTo(new[] { "mongodb" }));
    }

    [Test]
    public void Subscribing()
    {
        List<System.Diagnostics.Activity> spans = [];
        List<Metric> measured = [];
        var (tracing, metrics) = (Sdk.CreateTracerProviderBuilder(), Sdk.CreateMeterProviderBuilder());

        tracing.AddSource("MongoRepositories", "MongoDB.Driver");
        metrics.AddMeter("MongoRepositories");

        using (tracing.AddInMemoryExporter(spans).Build())
        using (metrics.AddInMemoryExporter(measured).Build())
        {
            new MongoRepositoryFactory(Database).Create<IPersonRepository>().Count();
        }

        Assert.That(spans.Select(span => span.DisplayName), Does.Contain("IPersonRepository.Count"));
        Assert.That(measured, Is.Not.Empty);
    }
}
