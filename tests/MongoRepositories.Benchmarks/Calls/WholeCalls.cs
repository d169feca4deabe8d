using Microsoft.Extensions.Logging;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

/// <summary>Calls to a server in another process. Both sides use one client and one collection.</summary>
internal static class WholeCalls
{
    private const string One = "Lessard", Thousand = "Matthews";

    public static async Task RunAsync()
    {
        using var server = new Server();
        await using var services = Containers.With(server.Database);
        await using var logged = Containers.With(server.Database, LogLevel.Warning);
        var (driver, library, watched) = (new DriverCustomers(server.Database), services.Customers(), logged.Customers());
        await driver.Collection.Indexes.CreateOneAsync(new CreateIndexModel<Customer>(Builders<Customer>.IndexKeys.Ascending("lastname")));
        var stored = Customer.Many(1_000, Thousand);
        await driver.InsertAsync([.. stored, Customer.Numbered(1_000, One)]);
        Check.SameRows(await driver.FindAsync(One, 0), await Find(library, One), 1);
        Check.SameRows(await driver.FindAsync(Thousand, 0), await Find(library, Thousand), 1_000);

        Comparison.PrintHeader("driver", "library");
        await Comparison.RunAsync("Find 1 row", 200, () => driver.FindAsync(One, 0), () => Find(library, One));
        await Comparison.RunAsync("Resolve, and find 1 row", 200, () => driver.FindAsync(One, 0), () => Find(services.Customers(), One));
        await Comparison.RunAsync("Find 1,000 rows", 20, () => driver.FindAsync(Thousand, 0), () => Find(library, Thousand));

        Comparison.PrintHeader("no logger", "at Warning");
        await Comparison.RunAsync("Find 1 row", 200, () => Find(library, One), () => Find(watched, One));
        await Comparison.RunAsync("Save 1", 100, () => library.SaveAsync(stored[0]), () => watched.SaveAsync(stored[0]));

        var added = Customer.Many(1_000, "Beauford");
        Comparison.PrintHeader("driver", "library");
        await Comparison.RunAsync("SaveAll 1,000 existing", 2, () => driver.ReplaceAsync(stored), () => library.SaveAllAsync(stored));
        await Comparison.RunAsync("SaveAll 1,000 new", 4, () => driver.InsertAsync(AsNew(added)), () => library.SaveAllAsync(AsNew(added)));

        Console.WriteLine("\n| Round trips | driver | library |\n|---|--:|--:|");
        await CountAsync("SaveAll 1,000 existing", one => one.ReplaceAsync(stored), other => other.SaveAllAsync(stored));
        await CountAsync("SaveAll 1,000 new", one => one.InsertAsync(AsNew(added)), other => other.SaveAllAsync(AsNew(added)));

        async Task CountAsync(string work, Func<DriverCustomers, Task> byHand, Func<ICustomerRepository, Task> derived) =>
            Console.WriteLine($"| {work} | {await server.RoundTripsAsync(database => byHand(new(database)))} "
                + $"| {await server.RoundTripsAsync(database => derived(Containers.With(database).Customers()))} |");
    }

    private static Task<List<Customer>> Find(ICustomerRepository customers, string lastname) =>
        customers.FindByLastnameAndAgeGreaterThanAsync(lastname, 0);

    private static List<Customer> AsNew(List<Customer> customers)
    {
        customers.ForEach(customer => customer.Id = null);
        return customers;
    }
}
