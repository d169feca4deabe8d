using System.Diagnostics;
using System.Runtime;

namespace MongoRepositories.Benchmarks;

/// <summary>Runs two ways of doing one thing in alternating rounds, so that whatever else the machine does weighs on both.</summary>
internal static class Comparison
{
    private const int Rounds = 31;

    private static readonly TimeSpan LongestWarmUp = TimeSpan.FromSeconds(12), QuietTime = TimeSpan.FromSeconds(1);

    public static void PrintHeader(string baseline, string measured)
    {
        Console.WriteLine(
            $"\n| Work | CPU us: {baseline} | {measured} | Ratio (quartiles) | Bytes: {baseline} | {measured} | Ratio | Elapsed ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
    }

    /// <summary>Prints the medians of the rounds. A ratio is the median of the ratios within each round.</summary>
    public static async Task RunAsync(string work, int callsPerRound, Func<Task> baseline, Func<Task> measured)
    {
        await WarmUpAsync(baseline, measured);
        List<(Cost Baseline, Cost Measured)> rounds = [];
        while (rounds.Count < Rounds)
        {
            var isSwapped = rounds.Count % 2 == 1;
            var first = await Cost.OfAsync(isSwapped ? measured : baseline, callsPerRound);
            var second = await Cost.OfAsync(isSwapped ? baseline : measured, callsPerRound);
            rounds.Add(isSwapped ? (second, first) : (first, second));
        }

        Console.WriteLine($"| {work} | {Both(cost => cost.Cpu.TotalMicroseconds)} "
            + $"| {Ratio(cost => cost.Cpu.Ticks):F2} ({Ratio(cost => cost.Cpu.Ticks, 0.25):F2}-{Ratio(cost => cost.Cpu.Ticks, 0.75):F2}) "
            + $"| {Both(cost => cost.Bytes)} | {Ratio(cost => cost.Bytes):F2} | {Ratio(cost => cost.Elapsed.Ticks):F2} |");

        string Both(Func<Cost, double> of) =>
            $"{Cost.Median(rounds.Select(round => of(round.Baseline))):N0} | {Cost.Median(rounds.Select(round => of(round.Measured))):N0}";

        double Ratio(Func<Cost, double> of, double quantile = 0.5) =>
            Cost.Quantile(rounds.Select(round => of(round.Measured) / of(round.Baseline)), quantile);
    }

    /// <summary>Runs both sides until the JIT compiler has all but finished with them.</summary>
    private static async Task WarmUpAsync(Func<Task> baseline, Func<Task> measured)
    {
        const int FewMethods = 10;
        var started = Stopwatch.GetTimestamp();
        long compiled;
        do
        {
            compiled = JitInfo.GetCompiledMethodCount();
            for (var since = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(since) < QuietTime;)
            {
                await baseline();
                await measured();
            }
        }
        while (JitInfo.GetCompiledMethodCount() - compiled > FewMethods && Stopwatch.GetElapsedTime(started) < LongestWarmUp);
    }
}
