using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Sends converted entities as bulk writes, and records what became of each.</summary>
internal sealed class SaveSender(EntityStore store, Call call)
{
    // MongoDB's own limit for a command, so that chunking adds no round trip.
    private const int ChunkSize = 100_000;

    private bool? _canUpsert;

    private BsonDocument Restriction => field ??= store.Restriction(call) ?? [];

    // MongoDB refuses $expr in an upsert. Under such a query filter each entity is replaced on its own, and inserted if that missed.
    private bool CanUpsert => _canUpsert ??= !Filters.HasExpression(Restriction);

    /// <summary>Looks up the documents that something must be known about before they can be written.</summary>
    public ValueTask LookUpFirstAsync(List<PendingSave> saves)
    {
        return LookUpAsync(saves.FindAll(save => save.LacksCreation || NeedsShardKey(save) || (save.MayHaveTwin && CannotMiss(save))));

        // A replace that matches nothing can be repeated with the id as text. An insert or an upsert would make a second document.
        bool CannotMiss(PendingSave save) =>
            save.IsNew || !CanUpsert || (save.Model.Stamps.Version is not null && (saves.Count > 1 || !save.HasVersion));
    }

    /// <summary>Stops at the first chunk with a failure. Within a chunk, one failure does not stop the others.</summary>
    public async ValueTask SendAsync(List<PendingSave> saves)
    {
        var isOnly = saves.Count == 1 || (!saves.TrueForAll(save => save.IsNew) && !CanUpsert);
        foreach (var chunk in Chunks(saves, isOnly ? 1 : ChunkSize))
        {
            // An earlier chunk may have moved the same document.
            if (chunk[0] != saves[0])
            {
                await LookUpAsync(chunk.FindAll(NeedsShardKey)).ConfigureAwait(false);
            }

            var (missed, failure) = await SendAsync(chunk, isOnly, isRepeat: false).ConfigureAwait(false);
            if (missed)
            {
                failure = await RepeatAsync(chunk, isOnly, failure).ConfigureAwait(false);
            }

            if (failure is not null)
            {
                throw failure;
            }
        }
    }

    private static bool NeedsShardKey(PendingSave save) => !save.IsNew && save.Model.ShardKey.Length > 0;

    // The server may reorder a chunk, so a second write of one document starts a new one.
    private static IEnumerable<List<PendingSave>> Chunks(List<PendingSave> saves, int size)
    {
        HashSet<BsonValue>? ids = saves.TrueForAll(save => save.IsNew) ? null : [];
        var start = 0;
        for (var index = 0; index < saves.Count; index++)
        {
            if (ids?.Add(saves[index].Id ?? BsonNull.Value) == false || index - start == size)
            {
                yield return saves[start..index];
                start = index;
                ids?.Clear();
                ids?.Add(saves[index].Id ?? BsonNull.Value);
            }
        }

        if (start < saves.Count)
        {
            yield return saves[start..];
        }
    }

    // A replace that could not upsert matched nothing, and the answer does not say which.
    private async ValueTask<DataAccessException?> RepeatAsync(List<PendingSave> chunk, bool isOnly, DataAccessException? failure)
    {
        var doubtful = chunk.FindAll(save => save.State == SaveState.Written && !save.IsNew && (save.MayHaveTwin || isOnly));
        doubtful.ForEach(save => save.State = isOnly ? SaveState.NotWritten : SaveState.Unknown);
        if (failure is not null && store.Scope.Transaction is not null)
        {
            return failure;
        }

        await LookUpAsync(doubtful.FindAll(save => save.MayHaveTwin)).ConfigureAwait(false);
        var isStale = doubtful is [{ ExpectedVersion: not null, Stored: var stored }] && stored?[ElementNames.Id] is not BsonString;
        var (missed, second) = isStale ? (true, null) : await SendAsync(doubtful, isOnly, isRepeat: true).ConfigureAwait(false);
        if (!missed)
        {
            return failure ?? second;
        }

        doubtful[0].State = SaveState.NotWritten;
        return Batches.Conflict(doubtful[0].Model, doubtful[0].Entity, store.Collection.Name);
    }

    private async ValueTask<(bool Missed, DataAccessException? Failure)> SendAsync(List<PendingSave> chunk, bool isOnly, bool isRepeat)
    {
        // A transaction ends at its first error, and anything sent after that would hide the error behind another.
        var isOrdered = store.Scope.Transaction is not null;
        List<PendingSave> sent = isOrdered ? [.. chunk.OrderBy(save => !save.IsNew)] : chunk;
        var requests = sent.ConvertAll(save => Request(save, isOnly, isRepeat));
        call.Token.ThrowIfCancellationRequested();
        sent.ForEach(save => save.State = SaveState.Unknown);
        try
        {
            var result = await store.Collection.WriteAsync(requests, new() { IsOrdered = isOrdered }, call).ConfigureAwait(false);
            sent.ForEach(save => save.State = SaveState.Written);
            return (HasMisses(sent, result), null);
        }
        catch (DataAccessException error)
            when (error.InnerException is MongoBulkWriteException<BsonDocument> { WriteErrors.Count: > 0 } bulk)
        {
            var first = bulk.WriteErrors.MinBy(refusal => refusal.Index)!;
            var processed = isOrdered ? first.Index : sent.Count;
            var accepted = bulk.WriteConcernError is null ? SaveState.Written : SaveState.Unknown;
            for (var index = 0; index < sent.Count; index++)
            {
                sent[index].State = index >= processed ? SaveState.NotWritten : accepted;
            }

            foreach (var refusal in bulk.WriteErrors)
            {
                sent[refusal.Index].State = DriverErrors.LeavesInDoubt(refusal.Code) ? SaveState.Unknown : SaveState.NotWritten;
            }

            var refused = sent[first.Index];
            var isStale = requests[first.Index] is UpdateOneModel<BsonDocument> && VersionGuard.IsRefusal(first.Code);
            return (HasMisses(sent, bulk.Result), isStale
                ? Batches.Conflict(refused.Model, refused.Entity, store.Collection.Name, bulk)
                : DriverErrors.Translate(bulk, first.Code, new("write", store.Collection.Name), isOrdered));
        }
        catch (DataAccessException error)
            when (isOnly && error is not DataAccessResourceException && error.InnerException is not MongoBulkWriteException)
        {
            sent[0].State = SaveState.NotWritten;
            throw;
        }
    }

    private static bool HasMisses(List<PendingSave> sent, BulkWriteResult result) =>
        result.InsertedCount + result.MatchedCount + result.Upserts.Count < sent.Count(save => save.State == SaveState.Written);

    private WriteModel<BsonDocument> Request(PendingSave save, bool isOnly, bool isRepeat)
    {
        if (save.IsNew || (isRepeat && !CanUpsert && save.ExpectedVersion is null))
        {
            return new InsertOneModel<BsonDocument>(save.Document);
        }

        var filter = Filters.WithoutRepeats(Filters.And(IdFilters.Exactly(save.Id!), Restriction))
            .OnShardOf(save.Stored ?? save.Document, save.Model);
        if (save.Model.Stamps.Version is not { } version)
        {
            return new ReplaceOneModel<BsonDocument>(filter, save.Document) { IsUpsert = !save.MayHaveTwin && CanUpsert };
        }

        return isOnly && save.ExpectedVersion is { } expected
            ? new ReplaceOneModel<BsonDocument>(Filters.And(filter, new BsonDocument(version.ElementName, expected)), save.Document)
            : new UpdateOneModel<BsonDocument>(filter, VersionGuard.Replace(version, save.ExpectedVersion, save.Document))
            {
                IsUpsert = CanUpsert,
            };
    }

    private async ValueTask LookUpAsync(List<PendingSave> saves)
    {
        if (saves.Count == 0)
        {
            return;
        }

        var ids = saves[0].Model.Id!.Codec;
        var fields = new BsonDocument(saves.Select(save => save.Model).Distinct()
            .SelectMany(model => model.Stamps.Created.Select(member => member.ElementName).Concat(model.ShardKey))
            .Append(ElementNames.Id).Distinct().Select(name => new BsonElement(name, 1)));
        Dictionary<BsonValue, BsonDocument> stored = [];
        foreach (var filter in IdFilters.Chunks(saves.Select(save => save.Id!), ids))
        {
            var query = new Query(filter) { Projection = fields, Options = QueryOptions.FromPrimary };
            foreach (var document in await store.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false))
            {
                // Another program may have stored a whole number as another type.
                var id = document[ElementNames.Id];
                stored[id.IsNumeric ? ids.ToBsonValue(ids.FromBsonValue(id)) : id] = document;
            }
        }

        saves.ForEach(save => save.Found(
            IdFilters.Forms(save.Id!, ids).Select(stored.GetValueOrDefault).FirstOrDefault(found => found is not null)));
    }
}
