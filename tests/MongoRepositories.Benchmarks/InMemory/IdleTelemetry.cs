using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Configuration;
using MongoRepositories.Execution;

namespace MongoRepositories.Benchmarks;

/// <summary>All that telemetry does for a quick write when nothing listens to spans or durations. The driver's part is left out.</summary>
public class IdleTelemetry
{
    private readonly DataScope _silent = Scope(logging: null), _warning = Scope(LogLevel.Warning);
    private readonly InsertOneModel<BsonDocument> _request = new([]);

    [GlobalSetup]
    public void Compare() => Check.That(NoLogger() && LoggerAtWarning(), "a finished call that nothing observed");

    [Benchmark(Baseline = true)]
    public bool NoLogger() => Run(_silent);

    [Benchmark]
    public bool LoggerAtWarning() => Run(_warning);

    private static DataScope Scope(LogLevel? logging)
    {
        var services = Containers.With(NoServer.Database, logging);
        return services.GetRequiredService<Connections>().Scope(services.GetRequiredService<Catalog>(), services);
    }

    private bool Run(DataScope scope)
    {
        var operation = new Operation("write", "customer", scope.IsWatched ? Command.Writing("customer", _request) : null);
        var run = scope.RunAsync(operation, static _ => true, static _ => Task.FromResult(true), scope.Begin(CancellationToken.None));
        return !scope.Runtime.Metrics.IsObserved && run.IsCompleted && run.Result;
    }
}
