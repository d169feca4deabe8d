using System.Diagnostics;
using System.Globalization;
using System.Runtime;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.Benchmarks;

/// <summary>How registering grows with the number of repositories, and whether resolving one compiles anything.</summary>
internal static class Startup
{
    public const string ChildCommand = "register";

    private const int Processes = 5;

    private static readonly Type[] Digits =
    [
        typeof(byte), typeof(sbyte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong), typeof(float),
        typeof(double),
    ];

    public static async Task RunAsync()
    {
        var cold = Enumerable.Range(0, Processes).Select(_ => (Ten: InNewProcess(10), Hundred: InNewProcess(100))).ToList();
        Console.WriteLine($"\nRegistering in a new process, CPU ms: {Cost.Median(cold.Select(run => run.Ten)):N0} for 10, "
            + $"{Cost.Median(cold.Select(run => run.Hundred)):N0} for 100, "
            + $"ratio {Cost.Median(cold.Select(run => run.Hundred / run.Ten)):F2}");

        var (ten, hundred) = (Repositories(10), Repositories(100));
        Comparison.PrintHeader("10", "100");
        await Comparison.RunAsync("Registering again", 1, () => Task.FromResult(Register(ten)), () => Task.FromResult(Register(hundred)));

        await using var services = Containers.With(NoServer.Database);
        Console.WriteLine($"\nMethods compiled by the first resolve: {CompiledBy(1)}; by the second: {CompiledBy(1)}");

        // After two uses of any service, the container emits a resolver of its own in the background, which the next use compiles.
        await Task.Delay(TimeSpan.FromSeconds(1));
        Console.WriteLine($"By the third, for the container: {CompiledBy(1)}; by the next 500: {CompiledBy(500)}");

        long CompiledBy(int resolves)
        {
            var before = JitInfo.GetCompiledMethodCount(currentThread: true);
            for (var resolve = 0; resolve < resolves; resolve++)
            {
                services.Customers();
            }

            return JitInfo.GetCompiledMethodCount(currentThread: true) - before;
        }
    }

    public static void RegisterOnce(int count)
    {
        var repositories = Repositories(count);
        var before = Environment.CpuUsage.TotalTime;
        Register(repositories);
        Console.WriteLine((Environment.CpuUsage.TotalTime - before).TotalMilliseconds);
    }

    private static double InNewProcess(int count)
    {
        string[] arguments = [typeof(Startup).Assembly.Location, ChildCommand, $"{count}"];
        using var child = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        return double.Parse(child.StandardOutput.ReadToEnd(), CultureInfo.InvariantCulture);
    }

    private static Type[] Repositories(int count) => [.. Enumerable.Range(0, count).Select(number =>
        typeof(IWideRepository<>).MakeGenericType(typeof(Account<,>).MakeGenericType(Digits[number / 10], Digits[number % 10])))];

    private static IServiceCollection Register(Type[] repositories) =>
        new ServiceCollection().AddMongoRepositories(builder => builder.Repositories.AddRange(repositories));
}
