using System.Collections.Concurrent;
using TestServers;

// A set-up fixture covers its own namespace and those below it, so this one is not in Support.
namespace MongoRepositories.IntegrationTests;

/// <summary>The servers of other topologies. Each starts when a test first asks for it, and stops at the end of the run.</summary>
[SetUpFixture]
public sealed class SharedClusters
{
    private static readonly ConcurrentDictionary<Topology, Lazy<TestCluster>> Started = new();

    public static TestCluster Of(Topology topology) => Started.GetOrAdd(topology, _ => new(() => Start(topology))).Value;

    [OneTimeTearDown]
    public void Stop()
    {
        foreach (var cluster in Started.Values.Where(cluster => cluster.IsValueCreated))
        {
            cluster.Value.Dispose();
        }
    }

    private static TestCluster Start(Topology topology)
    {
        var cluster = TestCluster.Start(topology);
        TestContext.Progress.WriteLine($"Server: {cluster.Description}");
        return cluster;
    }
}
