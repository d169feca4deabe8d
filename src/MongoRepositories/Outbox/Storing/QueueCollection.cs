using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Outbox;

/// <summary>
/// The commands on the collection that has one document for each entity with waiting events. Its <c>due</c> is when a dispatcher may
/// claim it, by the server's clock: a lease and a back-off both move that on, and a parked queue has none.
/// </summary>
internal sealed class QueueCollection(CommandRunner runner, string name)
{
    private const string Now = "$$NOW", Removed = "$$REMOVE";

    private const string Unfinished = "The attempt did not finish: its process ended, or lost its connection to the server.";

    private readonly DriverCollection _queues = new(runner, name, isDeclared: true);

    public static BsonArray Indexes => [new BsonDocument { { "name", "due" }, { "key", new BsonDocument("due", 1) } }];

    private static BsonDocument IsParked => new("due", BsonNull.Value);

    private static BsonDocument IsScheduled => new("due", new BsonDocument("$gte", new BsonDateTime(0)));

    /// <summary>Tells queues of new events. One that exists keeps its lease or its back-off, and stays parked.</summary>
    public async ValueTask SignalAsync(IEnumerable<EntityKey> entities)
    {
        var fields = BsonDocument.Parse("""
            { due: { $cond: ['$signals', '$due', '$$NOW'] }, signals: { $add: [{ $ifNull: ['$signals', 0] }, NumberLong(1)] } }
            """);
        List<WriteModel<BsonDocument>> upserts =
            [.. entities.Select(entity => new UpdateOneModel<BsonDocument>(ById(entity), Set(fields)) { IsUpsert = true })];
        await _queues.WriteAsync(upserts, upserts[0], new() { IsOrdered = false }).ConfigureAwait(false);
    }

    /// <summary>The queues that are due first, each with the time until then.</summary>
    public async ValueTask<List<(EntityKey Entity, TimeSpan Wait)>> NextAsync(int limit)
    {
        var wait = new BsonDocument("wait", new BsonDocument("$subtract", new BsonArray { "$due", Now }));
        var query = new Query(IsScheduled) { Sort = new("due", 1), Limit = limit, Projection = wait };
        var found = await _queues.ReadAsync(query, RowFormat.Documents).ConfigureAwait(false);
        return found.ConvertAll(one => (new EntityKey(one["_id"].AsBsonDocument), TimeSpan.FromMilliseconds(one["wait"].ToInt64())));
    }

    /// <summary>Null if the queue is no longer due, as another dispatcher came first.</summary>
    public async ValueTask<EntityQueue?> ClaimAsync(EntityKey entity, TimeSpan lease)
    {
        var isDue = ById(entity).AddRange(IsScheduled).Add("$expr", new BsonDocument("$lte", new BsonArray { "$due", Now }));
        var claim = Set(new() { { "due", In(lease) }, { "owner", StoredEvent.IdOf(Guid.NewGuid()) } });
        var claimed = await _queues.FindAndUpdateAsync(isDue, claim, new() { ReturnDocument = ReturnDocument.After }).ConfigureAwait(false);
        return claimed is null ? null : new(claimed);
    }

    /// <summary>Like the other changes of a claimed queue, it gives false if another dispatcher has taken the queue over.</summary>
    public ValueTask<bool> RenewAsync(EntityQueue queue, TimeSpan lease) => UpdateAsync(Owned(queue), new("due", In(lease)));

    /// <summary>Counts an attempt before it is made, and records the error that holds if the process does not survive it.</summary>
    public ValueTask<bool> BeginAttemptAsync(EntityQueue queue, Guid eventId, string type, int attempt, TimeSpan lease) => UpdateAsync(
        Owned(queue),
        new()
        {
            { "due", In(lease) },
            { "event", StoredEvent.IdOf(eventId) },
            { "type", Literal(type) },
            { "attempts", attempt },
            { "error", Unfinished },
        });

    public ValueTask<bool> SetAttemptsAsync(EntityQueue queue, int attempts) => UpdateAsync(Owned(queue), new("attempts", attempts));

    /// <summary>Gives the queue up, to be claimed again after a delay.</summary>
    public ValueTask<bool> ReleaseAsync(EntityQueue queue, TimeSpan delay, string? error = null) => EndClaimAsync(queue, In(delay), error);

    public ValueTask<bool> ParkAsync(EntityQueue queue, string? error = null) => EndClaimAsync(queue, Removed, error);

    /// <summary>Deletes a queue whose events are done, unless it has been told of more since it was claimed.</summary>
    public async ValueTask<bool> TryDeleteAsync(EntityQueue queue)
    {
        var delete = new DeleteOneModel<BsonDocument>(Owned(queue).Add("signals", queue.Signals));
        return (await _queues.WriteAsync([delete], delete, new()).ConfigureAwait(false)).DeletedCount > 0;
    }

    public async ValueTask<List<EntityQueue>> ParkedAsync(int limit)
    {
        var query = new Query(IsParked) { Sort = new("event", 1), Limit = limit };
        return (await _queues.ReadAsync(query, RowFormat.Documents).ConfigureAwait(false)).ConvertAll(one => new EntityQueue(one));
    }

    public async ValueTask<long> CountParkedAsync()
    {
        var query = new Query(IsParked) { Stages = [new("$count", "count")] };
        return (await _queues.ReadAsync(query, RowFormat.Documents).ConfigureAwait(false)).Sum(total => total["count"].ToInt64());
    }

    public async ValueTask<bool> IsParkedAsync(Guid eventId) =>
        (await _queues.ReadAsync(new Query(ParkedAt(eventId)), RowFormat.Documents).ConfigureAwait(false)).Count > 0;

    public ValueTask<bool> UnparkAsync(Guid eventId) => UpdateAsync(ParkedAt(eventId), new() { { "due", Now }, { "attempts", 0 } });

    private static BsonDocument ById(EntityKey entity) => new("_id", entity.Stored);

    private static BsonDocument Owned(EntityQueue queue) => ById(queue.Entity).Add("owner", queue.Owner);

    private static BsonDocument ParkedAt(Guid eventId) => IsParked.Add("event", StoredEvent.IdOf(eventId));

    private static BsonDocument In(TimeSpan time) => new("$add", new BsonArray { Now, (long)time.TotalMilliseconds });

    private static BsonDocument Literal(string text) => new("$literal", text);

    private static PipelineUpdateDefinition<BsonDocument> Set(BsonDocument fields) => new(new[] { new BsonDocument("$set", fields) });

    private ValueTask<bool> EndClaimAsync(EntityQueue queue, BsonValue due, string? error) => UpdateAsync(
        Owned(queue), new() { { "due", due }, { "owner", Removed }, { "error", () => Literal(error!), error is not null } });

    private async ValueTask<bool> UpdateAsync(BsonDocument filter, BsonDocument fields)
    {
        var update = new UpdateOneModel<BsonDocument>(filter, Set(fields));
        return (await _queues.WriteAsync([update], update, new()).ConfigureAwait(false)).MatchedCount > 0;
    }
}
