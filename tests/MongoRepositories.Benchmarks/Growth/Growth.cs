namespace MongoRepositories.Benchmarks;

/// <summary>The same calls with 100,000 and 1,000,000 documents, each of which is past the 16 MB of one command.</summary>
internal static class Growth
{
    private const int Small = 100_000, Large = 1_000_000, RowsPerSample = 10_000;

    public static async Task RunAsync()
    {
        // The first run is only for the JIT.
        await MeasureAsync(Small / 5);
        var (small, large) = (await MeasureAsync(Small), await MeasureAsync(Large));

        Console.WriteLine(
            $"\n| Work | CPU s: {Small:N0} | {Large:N0} | Ratio | Elapsed s: {Small:N0} | {Large:N0} | Ratio | Bytes ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var ((work, few), (_, many)) in small.Costs.Zip(large.Costs))
        {
            Console.WriteLine(
                $"| {work} | {Both(few.Cpu, many.Cpu)} | {Both(few.Elapsed, many.Elapsed)} | {(double)many.Bytes / few.Bytes:F1} |");
        }

        Console.WriteLine(
            $"\nMost memory held while streaming, MB: {small.Held / 1e6:F1} for {Small:N0}, {large.Held / 1e6:F1} for {Large:N0}");

        static string Both(TimeSpan few, TimeSpan many) => $"{few.TotalSeconds:F2} | {many.TotalSeconds:F2} | {many / few:F1}";
    }

    private static async Task<(List<(string Work, Cost Cost)> Costs, long Held)> MeasureAsync(int count)
    {
        using var server = new Server();
        await using var services = Containers.With(server.Database);
        var customers = services.Customers();
        List<(string, Cost)> costs = [];

        var ids = await SaveAsync();
        await StepAsync("FindAllById", async () => (await customers.FindAllByIdAsync(ids)).Count);
        var held = await HeldWhileStreamingAsync(customers, count);
        await StepAsync("DeleteAllById", () => customers.DeleteAllByIdAsync(ids));
        Check.That(await customers.CountAsync() == 0, "an empty collection");
        return (costs, held);

        async Task<List<string>> SaveAsync()
        {
            var all = Customer.Many(count);
            await StepAsync("SaveAll", async () => (await customers.SaveAllAsync(all)).Count);
            var saved = all.ConvertAll(customer => customer.Id!);
            all.Clear();
            return saved;
        }

        async Task StepAsync(string work, Func<Task<long>> step)
        {
            GC.Collect();
            var cost = await Cost.OfAsync(async () => Check.That(await step() == count, $"{count} from {work}"));
            Console.Error.WriteLine($"{work} of {count:N0} took {cost.Elapsed.TotalSeconds:F1} s");
            costs.Add((work, cost));
        }
    }

    /// <summary>The most that survives a full collection during the stream, above what did before it.</summary>
    private static async Task<long> HeldWhileStreamingAsync(ICustomerRepository customers, int count)
    {
        // Until this thread has left the last call, its stack holds that call's result.
        await Task.Delay(100);
        var (before, most, rows) = (Live(), 0L, 0);
        await foreach (var _ in customers.StreamByLastname("Matthews"))
        {
            most = ++rows % RowsPerSample == 0 ? Math.Max(most, Live() - before) : most;
        }

        Check.That(rows == count, $"{count} rows from the stream");
        return most;

        static long Live()
        {
            GC.Collect();
            return GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
