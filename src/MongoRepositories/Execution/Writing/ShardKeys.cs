using MongoDB.Bson;

namespace MongoRepositories.Execution;

/// <summary>
/// Adds the shard key to the filter of an upsert or a findAndModify, by which a router finds the shard. It must be the stored
/// value: with one that the caller has changed, an upsert would put a second document with the same id on another shard.
/// </summary>
internal static class ShardKeys
{
    /// <summary>A missing element is matched as null, which is also how it is sharded.</summary>
    public static BsonDocument OnShardOf(this BsonDocument filter, BsonDocument document, EntityModel entity)
    {
        if (entity.ShardKey.Length == 0)
        {
            return filter;
        }

        var key = new BsonDocument();
        foreach (var name in entity.ShardKey)
        {
            key.Add(name, Filters.EqualTo(document.GetValue(name, BsonNull.Value)));
        }

        return Filters.WithoutRepeats(Filters.And(filter, key));
    }

    /// <summary>Keeps a filter on one id to the shard that has the document.</summary>
    public static async ValueTask<BsonDocument> LocateAsync(this EntityStore store, BsonValue id, BsonDocument filter, Call call)
    {
        if (store.Entity.ShardKey.Length == 0)
        {
            return Filters.WithoutRepeats(filter);
        }

        var query = new Query(store.Restrict(IdFilters.Exactly(id), call))
        {
            Projection = FieldSets.Only(store.Entity.ShardKey),
            Limit = 1,
            Options = QueryOptions.FromPrimary,
        };
        var found = await store.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false);
        return filter.OnShardOf(found is [var stored] ? stored : [], store.Entity);
    }
}
