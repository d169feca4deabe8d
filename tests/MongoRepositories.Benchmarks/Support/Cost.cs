using System.Diagnostics;

namespace MongoRepositories.Benchmarks;

/// <summary>What some work took: this process's CPU time on all threads, the bytes that it allocated, and the elapsed time.</summary>
internal readonly record struct Cost(TimeSpan Cpu, long Bytes, TimeSpan Elapsed)
{
    public static async Task<Cost> OfAsync(Func<Task> work, int times = 1)
    {
        var (bytes, cpu, started) = (GC.GetTotalAllocatedBytes(precise: true), Environment.CpuUsage.TotalTime, Stopwatch.GetTimestamp());
        for (var time = 0; time < times; time++)
        {
            await work();
        }

        var (elapsed, used) = (Stopwatch.GetElapsedTime(started), Environment.CpuUsage.TotalTime - cpu);
        return new(used / times, (GC.GetTotalAllocatedBytes(precise: true) - bytes) / times, elapsed / times);
    }

    public static T Quantile<T>(IEnumerable<T> values, double fraction) =>
        values.Order().ToList() is var sorted ? sorted[(int)Math.Round((sorted.Count - 1) * fraction)] : default!;

    public static T Median<T>(IEnumerable<T> values) => Quantile(values, 0.5);
}
