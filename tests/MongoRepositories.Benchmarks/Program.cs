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
    case [Startup.ChildCommand, var count]:
        Startup.RegisterOnce(int.Parse(count, CultureInfo.InvariantCulture));
        return 0;
    case ["reads"]:
        await WholeCalls.ReadAsync();
        return 0;
    case ["matching"]:
        await Matching.RunAsync();
        return 0;
    case ["saves"]:
        await WholeCalls.SaveAsync();
        return 0;
    case ["growth"]:
        await Growth.RunAsync();
        return 0;
    default:
        Console.Error.WriteLine("""
            Commands:
              memory [BenchmarkDotNet options]   filters, reading, writing, resolving and telemetry
              startup                            registering 10 and 100 repositories
              reads                              whole calls for 1 and 1,000 rows
              matching                           what MatchAsLoaded() adds to those calls
              saves                              SaveAll of 1,000
              growth                             100,000 and 1,000,000 documents
            """);
        return 2;
}
