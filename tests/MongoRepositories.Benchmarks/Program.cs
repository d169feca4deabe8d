using System.Globalization;
using MongoRepositories.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
DriverMapping.Register();
switch (args)
{
    case ["memory", .. var options]:
        InMemory.Run(options);
        return 0;
    case ["startup"]:
        await Startup.RunAsync();
        return 0;
    case ["resolves"]:
        Startup.CompareFirstResolves();
        return 0;
    case [NewProcess.Command, var work, var count, var connectionString]:
        await NewProcess.WorkAsync(Enum.Parse<FirstWork>(work), int.Parse(count, CultureInfo.InvariantCulture), connectionString);
        return 0;
    case ["reads"]:
        await WholeCalls.ReadAsync();
        return 0;
    case ["saves"]:
        await WholeCalls.SaveAsync();
        return 0;
    case ["outbox"]:
        await OutboxCost.RunAsync();
        return 0;
    case ["growth"]:
        await Growth.RunAsync();
        return 0;
    default:
        Console.Error.WriteLine("""
            Commands:
              memory [BenchmarkDotNet options]   filters, reading, writing, resolving and telemetry
              startup                            from a new process to the first queries of 1 and 50 repositories
              resolves                           registering and first resolving 100 and 1,000 repositories
              reads                              whole calls for 1 and 1,000 rows, also with query filters and safe defaults
              saves                              SaveAll of 1,000
              outbox                             throughput and delay of the outbox, beside a plain Save
              growth                             100,000 and 1,000,000 documents
            """);
        return 2;
}
