namespace MongoRepositories.Benchmarks;

/// <summary>What a new process pays, once, for its repositories.</summary>
internal static class Startup
{
    private const int Pairs = 5;

    public static async Task RunAsync()
    {
        using var server = new Server();
        await new DriverCustomers(server.Database).InsertAsync([Customer.Numbered(1)]);
        Console.WriteLine("\n| Process start to first queries | CPU ms: driver | library | Ratio (range) |\n|---|--:|--:|--:|");
        foreach (var count in (int[])[1, 50])
        {
            var pairs = Enumerable.Range(0, Pairs)
                .Select(_ => (Driver: Cpu(FirstWork.DriverQueries, count), Library: Cpu(FirstWork.RepositoryQueries, count)))
                .ToList();
            var ratios = pairs.ConvertAll(pair => pair.Library / pair.Driver);
            Console.WriteLine($"| {count} | {Cost.Median(pairs.Select(pair => pair.Driver)):N0} "
                + $"| {Cost.Median(pairs.Select(pair => pair.Library)):N0} "
                + $"| {Cost.Median(ratios):F2} ({ratios.Min():F2}-{ratios.Max():F2}) |");
        }

        double Cpu(FirstWork work, int count) => NewProcess.Run(work, count, server.ConnectionString)[0];
    }

    public static void CompareFirstResolves()
    {
        var (hundred, thousand) = (NewProcess.Run(FirstWork.Resolves, 100), NewProcess.Run(FirstWork.Resolves, 1_000));
        Console.WriteLine("\n| Work | CPU ms: 100 repositories | 1,000 | Ratio |\n|---|--:|--:|--:|");
        foreach (var (work, few, many) in ((string[])["Registering", "First resolves"]).Zip(hundred, thousand))
        {
            Console.WriteLine($"| {work} | {few:N0} | {many:N0} | {many / few:F1} |");
        }
    }
}
