using BenchmarkDotNet.Attributes;

namespace MongoRepositories.Benchmarks;

/// <summary>Getting a repository from the container, after the first time.</summary>
public class Resolving
{
    private readonly IServiceProvider _services = Containers.With(NoServer.Database);

    [Benchmark]
    public ICustomerRepository Resolve() => _services.Customers();
}
