using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;

namespace MongoRepositories.Server;

/// <summary>Whether a client talks to the routers of a sharded cluster. Only there is it worth a command to find the shard.</summary>
internal static class Routers
{
    /// <summary>Null until the client has heard from a server.</summary>
    public static bool? AreUsedBy(IMongoClient client) => client.Cluster.Description.Type switch
    {
        ClusterType.Unknown => null,
        ClusterType.Sharded or ClusterType.LoadBalanced => true,
        _ => false,
    };

    /// <summary>Waits for a server if the client has not heard from one yet.</summary>
    public static async ValueTask<bool> FindOutAsync(IMongoClient client, bool isAsync, CancellationToken token)
    {
        if (AreUsedBy(client) is null)
        {
            var (admin, hello) = (client.GetDatabase("admin"), new BsonDocument("hello", 1));
            _ = isAsync
                ? await admin.RunCommandAsync<BsonDocument>(hello, ReadPreference.Primary, token).ConfigureAwait(false)
                : admin.RunCommand<BsonDocument>(hello, ReadPreference.Primary, token);
        }

        return AreUsedBy(client) == true;
    }
}
