using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Servers;

namespace MongoRepositories.Template;

/// <summary>What a client's servers can do with indexes. The driver knows its servers once a command has been answered.</summary>
internal sealed class IndexSupport(IMongoClient client)
{
    private const int WireVersionOf6 = 17;

    public bool IsStrictApi => client.Settings.ServerApi?.Strict == true;

    public bool IsSharded => Has(ServerType.ShardRouter);

    /// <summary>The strict Stable API does not mark unfinished indexes, and a router lists those of one shard.</summary>
    public bool ListsEveryBuild => !IsStrictApi && !IsSharded;

    /// <summary>
    /// How many members must have built an index. The server's default is all of them, which never ends while one is down.
    /// An arbiter builds nothing, so with one even a majority may be out of reach. A standalone server refuses the option.
    /// </summary>
    public BsonValue? CommitQuorum => this switch
    {
        _ when Has(ServerType.Standalone) => null,
        _ when Has(ServerType.ReplicaSetArbiter) => new BsonInt32(1),
        _ => new BsonString("majority"),
    };

    private IEnumerable<ServerDescription> Servers => client.Cluster.Description.Servers.Where(one => one.Type != ServerType.Unknown);

    public bool Accepts(BsonDocument index)
    {
        var hasAlternatives = index.GetValue("partialFilterExpression", null) is BsonDocument filter
            && BsonFilter.Conjuncts(filter).Any(test => test.Name == "$or" || BsonFilter.OperatorsOf(test.Value)?.Contains("$in") == true);
        var isBefore6 = Servers.Any(server => server.WireVersionRange?.Max is > 0 and < WireVersionOf6);
        return !(hasAlternatives && isBefore6) && !(IsStrictApi && index.Contains("sparse"));
    }

    private bool Has(ServerType type) => Servers.Any(server => server.Type == type);
}
