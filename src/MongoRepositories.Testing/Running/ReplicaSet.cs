using MongoDB.Bson;

namespace MongoRepositories.Testing;

internal static class ReplicaSet
{
    public static BsonDocument Configuration(string name, IEnumerable<string> hosts)
    {
        var members = hosts.Select((host, id) => new BsonDocument { ["_id"] = id, ["host"] = host });
        return new() { ["_id"] = name, ["members"] = new BsonArray(members) };
    }

    public static bool IsPrimary(BsonDocument description) => description["ismaster"].AsBoolean;
}
