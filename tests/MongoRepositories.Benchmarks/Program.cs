using System.Globalization;
using MongoRepositories.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
DriverMapping.Register();
switch (args)
{
    case []:
        Server.Require();
        InMemory.Run([]);
        await Startup.RunAsync();
        await WholeCalls.RunAsync();
        return 0;
    case ["memory", .. var options]:
        InMemory.Run(options);
        return 0;
    case ["startup"]:
        await Startup.RunAsync();
        return 0;
    case [Startup.ChildCommand, var count]:
        Startup.RegisterOnce(int.Parse(count, CultureInfo.InvariantCulture));
        return 0;
    case ["calls"]:
        await WholeCalls.RunAsync();
        return 0;
    case ["growth"]:
        await Growth.RunAsync();
        return 0;
    default:
        Console.Error.WriteLine("""
            Commands (with none, the first three are run):
              memory [BenchmarkDotNet options]   filters, reading, writing, resolving and telemetry
              startup                            registering 10 and 100 repositories
              calls                              whole calls; needs MONGODB_URI
              growth                             100,000 and 1,000,000 documents; needs MONGODB_URI
            """);
        return 2;
}
