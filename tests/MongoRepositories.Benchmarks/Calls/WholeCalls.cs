using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

/// <summary>Calls to a server in another process. Both sides use one client and one collection.</summary>
internal static class WholeCalls
{
    private const string One = "Lessard", Thousand = "Matthews";

    public static async Task ReadAsync()
    {
        using var server = new Server();
        await using var services = Containers.With(server.Database);
        var (driver, library) = (new DriverCustomers(server.Database), services.Customers());
        await using var withFilters = Containers.With(server.Database, configure: Containers.AddTwoFilters);
        await using var withSafeDefaults = Containers.With(server.Database, configure: builder => builder.UseSafeDefaults());
        var (filtered, safe) = (withFilters.Customers(), withSafeDefaults.Customers());
        var (bareOne, bareThousand) = (new BareFind(server.Database, One, 0), new BareFind(server.Database, Thousand, 0));
        await driver.Collection.Indexes.CreateOneAsync(new CreateIndexModel<Customer>(Builders<Customer>.IndexKeys.Ascending("lastname")));
        await driver.InsertAsync([.. Customer.Many(1_000, Thousand), Customer.Numbered(1_002, One)]);
        Check.SameRows(await driver.FindAsync(One, 0), await Find(library, One), 1);
        Check.SameRows(driver.Find(One, 0), library.FindByLastnameAndAgeGreaterThan(One, 0), 1);
        Check.SameRows(await driver.FindAsync(Thousand, 0), await Find(library, Thousand), 1_000);
        Check.SameRows(await driver.FindAsync(One, 0), await Find(filtered, One), 1);
        Check.That(await Find(filtered, Thousand) is [], "the query filters to hide the other rows");
        Check.SameRows(await driver.FindAsync(Thousand, 0), await Find(safe, Thousand), 1_000);
        Check.SameRows(await FindByDefaults(library), await FindByDefaults(safe), 1);
        Check.That(await bareOne.CountRowsAsync() == 1 && await bareThousand.CountRowsAsync() == 1_000, "as many rows without decoding");

        Comparison.PrintHeader("driver", "library");
        await Comparison.RunAsync("Find 1 row", 100, () => driver.FindAsync(One, 0), () => Find(library, One));
        await Comparison.RunAsync("Find 1 row under two query filters", 100, () => driver.FindAsync(One, 0), () => Find(filtered, One));
        await Comparison.RunAsync(
            "Find 1 row, blocking",
            100,
            () => Task.FromResult(driver.Find(One, 0)),
            () => Task.FromResult(library.FindByLastnameAndAgeGreaterThan(One, 0)));
        await Comparison.RunAsync("Find 1,000 rows", 8, () => driver.FindAsync(Thousand, 0), () => Find(library, Thousand));

        Comparison.PrintHeader("library", "with safe defaults");
        await Comparison.RunAsync("Find 1 row", 100, () => Find(library, One), () => Find(safe, One));
        await Comparison.RunAsync("Find 1 row, filter rewritten", 100, () => FindByDefaults(library), () => FindByDefaults(safe));
        await Comparison.RunAsync("Find 1,000 rows", 8, () => Find(library, Thousand), () => Find(safe, Thousand));

        Comparison.PrintHeader("driver", "ready filter, no decoding");
        await Comparison.RunAsync("Find 1 row", 100, () => driver.FindAsync(One, 0), bareOne.CountRowsAsync);
        await Comparison.RunAsync("Find 1,000 rows", 8, () => driver.FindAsync(Thousand, 0), bareThousand.CountRowsAsync);
    }

    public static async Task SaveAsync()
    {
        using var server = new Server();
        await using var services = Containers.With(server.Database);
        var (driver, library) = (new DriverCustomers(server.Database), services.Customers());
        var (stored, added) = (Customer.Many(1_000), Customer.Many(1_000, "Beauford"));
        await CheckSavesAsync(driver, stored, driver.InsertAsync, driver.ReplaceAsync);
        await CheckSavesAsync(driver, stored, all => library.SaveAllAsync(all), all => library.SaveAllAsync(all));

        Comparison.PrintHeader("driver", "library");
        await Comparison.RunAsync(
            "SaveAll 1,000 existing", 1, () => driver.ReplaceAsync(Changed(stored)), () => library.SaveAllAsync(Changed(stored)));
        await Comparison.RunAsync("SaveAll 1,000 new", 2, () => driver.InsertAsync(AsNew(added)), () => library.SaveAllAsync(AsNew(added)));

        Console.WriteLine("\n| Round trips | driver | library |\n|---|--:|--:|");
        await CountAsync("SaveAll 1,000 existing", one => one.ReplaceAsync(Changed(stored)), other => other.SaveAllAsync(Changed(stored)));
        await CountAsync("SaveAll 1,000 new", one => one.InsertAsync(AsNew(added)), other => other.SaveAllAsync(AsNew(added)));

        async Task CountAsync(string work, Func<DriverCustomers, Task> byHand, Func<ICustomerRepository, Task> derived) =>
            Console.WriteLine($"| {work} | {await server.RoundTripsAsync(database => byHand(new(database)))} "
                + $"| {await server.RoundTripsAsync(database => derived(Containers.With(database).Customers()))} |");
    }

    /// <summary>Either side must leave exactly the documents that the class map makes of the entities.</summary>
    private static async Task CheckSavesAsync(
        DriverCustomers driver, List<Customer> customers, Func<List<Customer>, Task> insert, Func<List<Customer>, Task> replace)
    {
        await driver.Collection.DeleteManyAsync(FilterDefinition<Customer>.Empty);
        await insert(AsNew(customers));
        await CompareAsync();
        await replace(Changed(customers));
        await CompareAsync();

        async Task CompareAsync() => Check.SameRows(
            customers.ConvertAll(customer => customer.ToBsonDocument()),
            await driver.Collection.Find(FilterDefinition<Customer>.Empty).SortBy(one => one.Visits).As<BsonDocument>().ToListAsync(),
            customers.Count);
    }

    private static Task<List<Customer>> Find(ICustomerRepository customers, string lastname) =>
        customers.FindByLastnameAndAgeGreaterThanAsync(lastname, 0);

    // A missing element would meet the last two conditions, so MatchAsLoaded() has to rewrite both.
    private static Task<List<Customer>> FindByDefaults(ICustomerRepository customers) =>
        customers.FindByLastnameAndTierAndAgeLessThanAsync(One, Tier.Basic, 99);

    private static List<Customer> Changed(List<Customer> customers)
    {
        customers.ForEach(customer => customer.Visits++);
        return customers;
    }

    private static List<Customer> AsNew(List<Customer> customers)
    {
        customers.ForEach(customer => customer.Id = null);
        return customers;
    }
}
