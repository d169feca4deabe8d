using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Configuration;
using MongoRepositories.Server;
using MongoRepositories.Store;

namespace MongoRepositories.Benchmarks;

/// <summary>All that telemetry does for a quick write when nothing listens to spans or durations. The driver's part is left out.</summary>
public class IdleTelemetry
{
    private readonly DatabaseScope _silent = Scope(logging: null), _warning = Scope(LogLevel.Warning);
    private readonly InsertOneModel<BsonDocument> _request = new([]);

    [GlobalSetup]
    public void Compare() => Check.That(NoLogger() && LoggerAtWarning(), "a finished call that nothing observed");

    [Benchmark(Baseline = true)]
    public bool NoLogger() => Run(_silent);

    [Benchmark]
    public bool LoggerAtWarning() => Run(_warning);

    private static DatabaseScope Scope(LogLevel? logging)
    {
        var services = Containers.With(NoServer.Database, logging);
        return services.GetRequiredService<Connections>().Scope(services.GetRequiredService<Registration>(), services);
    }

    private bool Run(DatabaseScope scope)
    {
        var run = scope.Begin(nameof(Run), CancellationToken.None).Runner.RunAsync(
            _request,
            static request => new Operation("write", "customer", () => Command.Writing("customer", request)),
            static (_, _, _) => new ValueTask<bool>(true));
        return !scope.Runtime.Metrics.IsObserved && run.IsCompleted && run.Result;
    }
}
