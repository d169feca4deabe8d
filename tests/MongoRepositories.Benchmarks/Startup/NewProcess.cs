using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

internal enum FirstWork { DriverQueries, RepositoryQueries, Resolves }

/// <summary>Work that is done in a process of its own, where nothing has been loaded or compiled yet.</summary>
internal static class NewProcess
{
    public const string Command = "child";

    /// <summary>Gives the milliseconds of CPU: for queries, since the process began, and else for registering and for resolving.</summary>
    public static double[] Run(FirstWork work, int count, string connectionString = "")
    {
        string[] arguments = [typeof(NewProcess).Assembly.Location, Command, $"{work}", $"{count}", connectionString];
        using var child = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        var lines = child.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        child.WaitForExit();
        Check.That(child.ExitCode == 0, "the new process to succeed");
        return Array.ConvertAll(lines, line => double.Parse(line, CultureInfo.InvariantCulture));
    }

    public static Task WorkAsync(FirstWork work, int count, string connectionString) => work switch
    {
        FirstWork.DriverQueries => QueryDriverAsync(FirstQuery.Many(count), connectionString),
        FirstWork.RepositoryQueries => QueryRepositoriesAsync(FirstQuery.Many(count), connectionString),
        _ => ResolveAsync(FirstQuery.Many(count)),
    };

    private static double CpuSoFar() => Environment.CpuUsage.TotalTime.TotalMilliseconds;

    private static async Task QueryDriverAsync(List<FirstQuery> queries, string connectionString)
    {
        var url = new MongoUrl(connectionString);
        using var client = new MongoClient(url);
        var database = client.GetDatabase(url.DatabaseName);
        foreach (var query in queries)
        {
            Check.That(await query.CountRowsAsync(database, "Matthews", 0) == 1, "one row");
        }

        Console.WriteLine(CpuSoFar());
    }

    private static async Task QueryRepositoriesAsync(List<FirstQuery> queries, string connectionString)
    {
        await using var services = new ServiceCollection()
            .AddMongoRepositories(builder => AddRepositories(builder.UseConnectionString(connectionString), queries))
            .BuildServiceProvider();
        foreach (var query in queries)
        {
            Check.That(await query.CountRowsAsync(services, "Matthews", 0) == 1, "one row");
        }

        Console.WriteLine(CpuSoFar());
    }

    private static async Task ResolveAsync(List<FirstQuery> queries)
    {
        var collection = new ServiceCollection().AddSingleton(NoServer.Database);
        var started = CpuSoFar();
        await using var services = collection.AddMongoRepositories(builder => AddRepositories(builder, queries)).BuildServiceProvider();
        var registered = CpuSoFar();
        queries.ForEach(query => services.GetRequiredService(query.Repository));
        var resolved = CpuSoFar();
        Console.WriteLine(registered - started);
        Console.WriteLine(resolved - registered);
    }

    private static void AddRepositories(MongoRepositoriesBuilder builder, List<FirstQuery> queries) =>
        builder.Repositories.AddRange(queries.Select(query => query.Repository));
}
