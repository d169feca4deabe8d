using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Outbox;

/// <summary>
/// The commands on the collection of events. A write only reads and inserts here, and never touches a queue, so that no dispatcher can
/// make the application's transaction conflict.
/// </summary>
internal sealed class EventCollection(CommandRunner runner, string name)
{
    private const int MostKeys = 1000;

    private readonly DriverCollection _events = new(runner, name, isDeclared: true);

    public static BsonArray Indexes =>
    [
        new BsonDocument { { "name", "order" }, { "key", Order(1) }, { "unique", true } },
        new BsonDocument { { "name", "new" }, { "key", new BsonDocument("new", 1) }, { "sparse", true } },
    ];

    /// <summary>
    /// Puts events behind those that their entities have waiting. Two transactions that choose the same position conflict, and one is
    /// run again.
    /// </summary>
    public async ValueTask AppendAsync(List<StoredEvent> events)
    {
        Dictionary<EntityKey, long> positions = [];
        foreach (var keys in events.Select(one => one.Entity).Distinct().Chunk(MostKeys))
        {
            foreach (var last in await _events.ReadAsync(LastPositions(keys), RowFormat.Documents).ConfigureAwait(false))
            {
                positions[new(last["_id"].AsBsonDocument)] = last["position"].ToInt64();
            }
        }

        var inserts = events.ConvertAll<WriteModel<BsonDocument>>(one =>
            new InsertOneModel<BsonDocument>(one.ToDocument(positions[one.Entity] = positions.GetValueOrDefault(one.Entity) + 1)));
        await _events.WriteAsync(inserts, inserts[0], new()).ConfigureAwait(false);
    }

    /// <summary>Events whose queues have not been told of them.</summary>
    public async ValueTask<List<(BsonValue Id, EntityKey Entity)>> NewAsync(int limit)
    {
        var query = new Query(new BsonDocument("new", true)) { Projection = new("entity", 1), Limit = limit };
        var found = await _events.ReadAsync(query.InFullBatches(), RowFormat.Documents).ConfigureAwait(false);
        return found.ConvertAll(one => (one["_id"], new EntityKey(one["entity"].AsBsonDocument)));
    }

    public ValueTask MarkAsQueuedAsync(IEnumerable<BsonValue> ids) => WriteAsync(
        new UpdateManyModel<BsonDocument>(Conditions.In("_id", [.. ids]), new BsonDocument("$unset", new BsonDocument("new", 1))));

    /// <summary>The first events of an entity, in order.</summary>
    public async ValueTask<List<(Guid Id, string Type)>> FirstAsync(EntityKey entity, int limit)
    {
        var query = new Query(new BsonDocument("entity", entity.Stored)) { Sort = Order(1), Projection = new("type", 1), Limit = limit };
        var found = await _events.ReadAsync(query, RowFormat.Documents).ConfigureAwait(false);

        // A damaged name must fail in an attempt, which is counted, so that its event is parked.
        return found.ConvertAll(one => (one["_id"].AsGuid, $"{one.GetValue("type", null)}"));
    }

    public async ValueTask<BsonDocument?> FindAsync(Guid id) =>
        (await _events.ReadAsync(new Query(ById(id)), RowFormat.Documents).ConfigureAwait(false)).FirstOrDefault();

    public ValueTask DeleteAsync(Guid id) => WriteAsync(new DeleteOneModel<BsonDocument>(ById(id)));

    public ValueTask<long> EstimateCountAsync() => _events.EstimateCountAsync();

    private static BsonDocument ById(Guid id) => new("_id", StoredEvent.IdOf(id));

    private static BsonDocument Order(int direction) => new() { { "entity", direction }, { "position", direction } };

    // The server seeks once for each entity, however many events that has.
    private static Query LastPositions(EntityKey[] keys)
    {
        var last = new BsonDocument { { "_id", "$entity" }, { "position", new BsonDocument("$first", "$position") } };
        var filter = Conditions.In("entity", [.. keys.Select(key => key.Stored)]);
        return new(filter) { Stages = [new("$sort", Order(-1)), new("$group", last)] };
    }

    private async ValueTask WriteAsync(WriteModel<BsonDocument> write) =>
        await _events.WriteAsync([write], write, new()).ConfigureAwait(false);
}
