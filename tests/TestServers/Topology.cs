namespace TestServers;

public enum Topology
{
    /// <summary>A one-node replica set, as <see cref="MongoTestServer"/> starts.</summary>
    OneMember,

    /// <summary>No replica set, and so no transactions or retryable writes.</summary>
    Standalone,

    /// <summary>A one-node replica set that demands a login. The connection string is that of a user who may do anything.</summary>
    Authenticated,

    /// <summary>A replica set of three members, any of which can be elected.</summary>
    ThreeMembers,

    /// <summary>A router in front of the one-node shards <c>a</c> and <c>b</c>.</summary>
    TwoShards,
}
