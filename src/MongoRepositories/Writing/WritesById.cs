using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Spells a write of one document by its id so that a router can send it to one shard: with one exact id, where a hex id has two forms,
/// and with the stored shard key.
/// </summary>
internal static class WritesById
{
    /// <summary>The forms of the one id that a rewritten write asks for. Empty if it asks for none, or meets no router.</summary>
    public static BsonValue[] IdFormsToRoute(this EntityStore store, TargetedIntent write)
    {
        if (write.IsMany || write.IsUpsert || store.IsBehindRouter == false)
        {
            return [];
        }

        return BsonFilter.Conjuncts(write.Target.Filter).Select(FormsIn).FirstOrDefault(forms => forms.Length > 0) ?? [];
    }

    /// <summary>The same write, for one of those forms alone.</summary>
    public static TWrite WithExactId<TWrite>(this TWrite write, BsonValue form)
        where TWrite : TargetedIntent
    {
        var others = BsonFilter.Conjuncts(write.Target.Filter).Where(condition => !FormsIn(condition).Contains(form));
        var filter = BsonFilter.And([Conditions.Id(form), .. others.Select(condition => new BsonDocument(condition))]);
        return (TWrite)((TargetedIntent)write with { Target = write.Target with { Filter = filter } });
    }

    /// <summary>Sends an update of the document with exactly this id, with its shard key, and again if another writer moved it.</summary>
    /// <param name="store">The store.</param>
    /// <param name="update">The update.</param>
    /// <param name="id">The id that it names.</param>
    /// <param name="send">Gives null if nothing matched.</param>
    public static async ValueTask<TResult?> SendWithShardKeyAsync<TResult>(
        this EntityStore store, UpdateIntent update, BsonValue id, Func<UpdateIntent, ValueTask<TResult?>> send)
        where TResult : class
    {
        if (store.Entity.ShardKey.Length == 0 || ShardKeys.AreNamedIn(store.AsSent(update.Target).Filter, store.Entity))
        {
            return await send(update).ConfigureAwait(false);
        }

        var key = await store.FindStoredKeyAsync(id).ConfigureAwait(false);
        if (key is null && store.IsBehindRouter == true)
        {
            // A made-up key may be one that the router refuses. A wrong update is an error all the same.
            store.Prepare(update);
            return null;
        }

        while (true)
        {
            var condition = ShardKeys.Condition(key ?? ShardKeys.In([], store.Entity)!);
            var result = await send(update with { Target = update.Target.And(condition) }).ConfigureAwait(false);
            var current = result is null && key is not null ? await store.FindStoredKeyAsync(id).ConfigureAwait(false) : null;
            if (current is null || current.Equals(key))
            {
                return result;
            }

            key = current;
        }
    }

    private static BsonValue[] FormsIn(BsonElement condition) => condition switch
    {
        { Name: not ElementNames.Id } or { Value: BsonRegularExpression } => [],
        _ when HexIdRule.SoleIdIn(condition.Value) is not null => [.. condition.Value["$in"].AsBsonArray],
        _ when Pipelines.OperatorOf(condition.Value) is { Name: "$eq", Value: var id } => [id],
        _ => BsonFilter.OperatorsOf(condition.Value) is null ? [condition.Value] : [],
    };
}
