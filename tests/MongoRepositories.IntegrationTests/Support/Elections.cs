using MongoDB.Bson;
using TestServers;

namespace MongoRepositories.IntegrationTests.Support;

public static class Elections
{
    // Through another client, so that the test's own learns of it as an application does.
    public static void StepDown(TestCluster cluster)
    {
        using var other = new OwnClient(cluster.ConnectionString);
        string CurrentPrimary() => other.Database.RunCommand<BsonDocument>("{ hello: 1 }")["me"].AsString;
        var deposed = CurrentPrimary();
        other.Database.RunCommand<BsonDocument>("{ replSetStepDown: 10, secondaryCatchUpPeriodSecs: 10 }");
        LeakWatch.Eventually(() => CurrentPrimary() != deposed, true, "Another primary");

        // A member that has stepped down does not stand for a while, and the next test may need it to.
        using var direct = new OwnClient(cluster.Nodes.Single(node => node.Host == deposed).DirectConnectionString);
        direct.Database.RunCommand<BsonDocument>("{ replSetFreeze: 0 }");
    }
}
