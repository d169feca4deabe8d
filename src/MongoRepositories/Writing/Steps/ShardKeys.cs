using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>
/// The write step that adds the shard key to a filter, by which a router finds the shard. It must be the stored value: with one that
/// the caller has changed, an upsert would put a second document with the same id on another shard.
/// </summary>
internal static class ShardKeys
{
    // So many different keys are on every shard anyway.
    private const int MostLikelyKeys = 1000;

    public static TargetedIntent Apply(TargetedIntent write) =>
        write.ShardKey is { } stored ? write with { Target = write.Target.And(Condition(stored)) } : write;

    public static BsonDocument Condition(BsonDocument key) =>
        new(key.Select(field => new BsonElement(field.Name, BsonFilter.EqualTo(field.Value))));

    /// <summary>The values of the entity's shard key in a document; null if it has no such key. A missing one is sharded as null.</summary>
    public static BsonDocument? In(BsonDocument document, EntityModel entity) => entity.ShardKey.Length == 0
        ? null
        : new(entity.ShardKey.Select(name => new BsonElement(name, document.GetValue(name, BsonNull.Value))));

    /// <summary>Whether the filter gives each member of the key one value. That holds too for an entity without such members.</summary>
    public static bool AreNamedIn(BsonDocument? filter, EntityModel entity) => entity.ShardKey.All(name =>
        BsonFilter.Conjuncts(filter ?? []).Any(condition => IsWithin(condition.Name, name) && IsEquality(condition.Value)));

    public static bool MayBeChangedBy(BsonValue update, EntityModel entity) => entity.ShardKey.Any(name =>
        update is not BsonDocument operators
        || operators.Contains("$rename")
        || operators.Values.OfType<BsonDocument>().SelectMany(fields => fields.Names).Any(path => IsWithin(path, name)));

    /// <summary>The key to add to a write of the document with exactly this id; null if the write needs none.</summary>
    public static async ValueTask<BsonDocument?> FindShardKeyAsync(this EntityStore store, BsonValue id) =>
        AreNamedIn(store.Restriction, store.Entity)
            ? null
            : await store.FindStoredKeyAsync(id).ConfigureAwait(false) ?? In([], store.Entity);

    /// <summary>The shard key of the document with exactly this id; null if there is no such document.</summary>
    public static async ValueTask<BsonDocument?> FindStoredKeyAsync(this EntityStore store, BsonValue id)
    {
        var query = Query.Exactly(Conditions.Id(id)).OnPrimary() with { Projection = FieldSets.Only(store.Entity.ShardKey), Limit = 1 };
        return await store.ReadAsync(query).ConfigureAwait(false) is [var stored] ? In(stored, store.Entity) : null;
    }

    /// <summary>
    /// A condition that leads a router to the shards of these entities, unless their keys have been changed. So whatever it does not
    /// find must be looked for again without it. Null if it would not help.
    /// </summary>
    public static BsonDocument? LikelyKeysOf(this EntityStore store, IEnumerable<object> entities)
    {
        if (AreNamedIn(store.Restriction, store.Entity) || store.IsBehindRouter != true)
        {
            return null;
        }

        List<BsonDocument> conditions = [];
        foreach (var member in store.Entity.Document.Members.Where(member => store.Entity.ShardKey.Contains(member.ElementName)))
        {
            BsonArray values = [.. entities.Select(entity => member.Codec.ToBsonValue(member.Get(entity))).Distinct()];
            if (values.Count > MostLikelyKeys)
            {
                return null;
            }

            conditions.Add(values is [var only] ? Condition(new(member.ElementName, only)) : Conditions.In(member.ElementName, values));
        }

        return BsonFilter.And([.. conditions]);
    }

    private static bool IsWithin(string path, string name) => path.Split('.')[0] == name;

    private static bool IsEquality(BsonValue test) => BsonFilter.OperatorsOf(test) is { } operators
        ? operators.Contains("$eq") || HexIdRule.SoleIdIn(test) is not null
        : !test.IsBsonRegularExpression;
}
