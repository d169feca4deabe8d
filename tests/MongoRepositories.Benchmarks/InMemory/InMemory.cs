using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace MongoRepositories.Benchmarks;

/// <summary>The work that needs no server, timed by BenchmarkDotNet.</summary>
internal static class InMemory
{
    public static void Run(string[] options)
    {
        // In this process, so that nothing is built again. The warm-up is long enough for the JIT's last tier.
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(200)).WithWarmupCount(10).WithIterationCount(15);
        var config = DefaultConfig.Instance.AddJob(job.AsDefault()).AddDiagnoser(MemoryDiagnoser.Default)
            .AddColumn(StatisticColumn.Median).WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"));
        var summaries = BenchmarkSwitcher.FromAssembly(typeof(InMemory).Assembly).Run(options is [] ? ["--filter", "*"] : options, config);
        Check.That(summaries.All(summary => !summary.HasCriticalValidationErrors && summary.Reports.All(run => run.Success)), "no failure");
    }
}
