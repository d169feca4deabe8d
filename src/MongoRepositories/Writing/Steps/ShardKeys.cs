using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>
/// The write step that adds the shard key to a filter, by which a router finds the shard. It must be the stored value: with one that
/// the caller has changed, an upsert would put a second document with the same id on another shard.
/// </summary>
internal static class ShardKeys
{
    public static TargetedIntent Apply(TargetedIntent write) => write.ShardKey is { } stored
        ? write with { Target = write.Target.And(new(stored.Select(key => new BsonElement(key.Name, BsonFilter.EqualTo(key.Value))))) }
        : write;

    /// <summary>The values of the entity's shard key in a document; null if it has no such key. A missing one is sharded as null.</summary>
    public static BsonDocument? In(BsonDocument document, EntityModel entity) => entity.ShardKey.Length == 0
        ? null
        : new(entity.ShardKey.Select(name => new BsonElement(name, document.GetValue(name, BsonNull.Value))));

    /// <summary>The stored shard key of the document with exactly this id.</summary>
    public static async ValueTask<BsonDocument?> FindShardKeyAsync(this EntityStore store, BsonValue id)
    {
        if (store.Entity.ShardKey.Length == 0)
        {
            return null;
        }

        var query = Query.Exactly(Conditions.Id(id)).OnPrimary() with { Projection = FieldSets.Only(store.Entity.ShardKey), Limit = 1 };
        return In(await store.ReadAsync(query).ConfigureAwait(false) is [var stored] ? stored : [], store.Entity);
    }
}
