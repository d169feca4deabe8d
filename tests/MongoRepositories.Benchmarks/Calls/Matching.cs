namespace MongoRepositories.Benchmarks;

/// <summary>The same reads with and without <c>MatchAsLoaded()</c>.</summary>
internal static class Matching
{
    private const string One = "Lessard", Thousand = "Matthews";

    public static async Task RunAsync()
    {
        using var server = new Server();
        await using var plain = Containers.With(server.Database);
        await using var matching = Containers.With(server.Database, matchesAsLoaded: true);
        var (stored, loaded) = (plain.Customers(), matching.Customers());
        await server.Database.GetCollection<Customer>("customer").Indexes
            .CreateOneAsync(new MongoDB.Driver.CreateIndexModel<Customer>("{ lastname: 1 }"));
        await stored.SaveAllAsync([.. Customer.Many(1_000, Thousand), Customer.Numbered(0, One)]);

        Comparison.PrintHeader("as stored", "as loaded");
        await CompareAsync("Find 1 row", 200, 1, customers => customers.FindByLastnameAndAgeGreaterThanAsync(One, 0));
        await CompareAsync(
            "Find 1 row, rewritten", 200, 1, customers => customers.FindByLastnameAndTierAndAgeLessThanAsync(One, Tier.Basic, 99));
        await CompareAsync("Find 1,000 rows", 20, 1_000, customers => customers.FindByLastnameAndAgeGreaterThanAsync(Thousand, 0));

        async Task CompareAsync(string work, int calls, int rows, Func<ICustomerRepository, Task<List<Customer>>> find)
        {
            Check.SameRows(await find(stored), await find(loaded), rows);
            await Comparison.RunAsync(work, calls, () => find(stored), () => find(loaded));
        }
    }
}
