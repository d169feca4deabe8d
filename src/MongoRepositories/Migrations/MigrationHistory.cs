using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Migrations;

/// <summary>The names of the applied migrations, and who has the lock, if anyone.</summary>
internal sealed record MigrationState(IReadOnlySet<string> Applied, string? Owner);

/// <summary>
/// The commands on the one document that holds the applied migrations and the lock. Being one document, it lets only the lock's owner
/// record a migration, without a transaction. Each command can be repeated, and all times are the server's.
/// </summary>
internal sealed class MigrationHistory(DatabaseHandle target, TimeSpan lease)
{
    private const string CollectionName = "mongoRepositories.migrations";

    private readonly IMongoCollection<BsonDocument> _documents = target.Database.GetCollection<BsonDocument>(
        CollectionName,
        new() { ReadPreference = ReadPreference.Primary, ReadConcern = ReadConcern.Majority, WriteConcern = WriteConcern.WMajority });

    /// <summary>Stands for this run in the lock.</summary>
    public string Owner { get; } = $"{Environment.MachineName}/{Environment.ProcessId}/{Guid.NewGuid():N}";

    private static BsonDocument ById => new("_id", "migrations");

    private BsonDocument IfOwned => ById.Add("lock.owner", Owner);

    private BsonDocument EndOfLease => new("$add", new BsonArray { "$$NOW", (long)lease.TotalMilliseconds });

    public async Task<MigrationState> ReadAsync(CancellationToken token) => StateOf(await SendAsync(
        "reading of the applied migrations",
        cancellation => _documents.Find(ById).FirstOrDefault(cancellation),
        cancellation => _documents.Find(ById).FirstOrDefaultAsync(cancellation),
        token).ConfigureAwait(false));

    /// <summary>Takes the lock unless another's lease is still running, and gives the state after that.</summary>
    public async Task<MigrationState> TryLockAsync(CancellationToken token)
    {
        // A missing field is less than any date.
        var isFree = new BsonDocument("$lte", new BsonArray { "$lock.expiresAt", "$$NOW" });
        var isOwned = new BsonDocument("$eq", new BsonArray { "$lock.owner", Literal(Owner) });
        var taken = new BsonDocument { { "owner", Literal(Owner) }, { "expiresAt", EndOfLease } };
        var update = Set("lock", If(new("$or", new BsonArray { isFree, isOwned }), taken, "$lock"));
        var options = new FindOneAndUpdateOptions<BsonDocument> { IsUpsert = true, ReturnDocument = ReturnDocument.After };
        return StateOf(await SendAsync(
            "taking of the lock on migrations",
            cancellation => _documents.FindOneAndUpdate(ById, update, options, cancellation),
            cancellation => _documents.FindOneAndUpdateAsync(ById, update, options, cancellation),
            token).ConfigureAwait(false));
    }

    /// <summary>False if the lock is no longer this run's. A renewal that comes late does not shorten the lease.</summary>
    public Task<bool> RenewAsync(CancellationToken token) => UpdateIfOwnedAsync(
        "renewal of the lock on migrations", Set("lock.expiresAt", new("$max", new BsonArray { "$lock.expiresAt", EndOfLease })), token);

    /// <summary>False if the lock is no longer this run's.</summary>
    public Task<bool> RecordAsync(string name, TimeSpan taken, CancellationToken token)
    {
        var entry = new BsonDocument
        {
            { "name", Literal(name) }, { "appliedAt", "$$NOW" }, { "milliseconds", Literal((long)taken.TotalMilliseconds) },
        };
        var isRecorded = new BsonDocument("$in", new BsonArray { Literal(name), OrEmpty("$applied.name") });
        var appended = new BsonDocument("$concatArrays", new BsonArray { OrEmpty("$applied"), new BsonArray { entry } });
        return UpdateIfOwnedAsync("recording of a migration", Set("applied", If(isRecorded, "$applied", appended)), token);
    }

    public Task ReleaseAsync(CancellationToken token) =>
        UpdateIfOwnedAsync("release of the lock on migrations", new BsonDocument("$unset", new BsonDocument("lock", 1)), token);

    private static BsonDocument Literal(BsonValue value) => new("$literal", value);

    private static BsonDocument OrEmpty(string array) => new("$ifNull", new BsonArray { array, new BsonArray() });

    private static BsonDocument If(BsonDocument condition, BsonValue then, BsonValue otherwise) =>
        new("$cond", new BsonArray { condition, then, otherwise });

    private static PipelineUpdateDefinition<BsonDocument> Set(string field, BsonDocument expression) =>
        new(new[] { new BsonDocument("$set", new BsonDocument(field, expression)) });

    private static MigrationState StateOf(BsonDocument? stored)
    {
        var applied = stored?.GetValue("applied", null) ?? new BsonArray();
        if (applied is not BsonArray entries || entries.Any(entry => TextOf(entry, "name") is null))
        {
            throw new DataAccessException(
                $"The document in collection '{CollectionName}' is damaged, so no migration was run. "
                + "Make its field 'applied' an array of documents that each have a 'name'.");
        }

        return new(entries.Select(entry => entry["name"].AsString).ToHashSet(), TextOf(stored?.GetValue("lock", null), "owner"));
    }

    private static string? TextOf(BsonValue? parent, string field) =>
        parent is BsonDocument document && document.GetValue(field, null) is BsonString text ? text.Value : null;

    private async Task<bool> UpdateIfOwnedAsync(string action, UpdateDefinition<BsonDocument> update, CancellationToken token)
    {
        var result = await SendAsync(
            action,
            cancellation => _documents.UpdateOne(IfOwned, update, cancellationToken: cancellation),
            cancellation => _documents.UpdateOneAsync(IfOwned, update, cancellationToken: cancellation),
            token).ConfigureAwait(false);
        return result.MatchedCount == 1;
    }

    private ValueTask<T> SendAsync<T>(
        string action, Func<CancellationToken, T> blocking, Func<CancellationToken, Task<T>> awaited, CancellationToken token) =>
        new CommandRunner(target, nameof(IMongoTemplate.MigrateAsync), token).RunAsync(
            new Operation(action, CollectionName), (_, cancellation) => blocking(cancellation), (_, cancellation) => awaited(cancellation));
}
