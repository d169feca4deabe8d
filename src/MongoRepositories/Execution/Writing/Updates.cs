using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Execution;

/// <summary>The partial updates of a store. An update is a document of operators, or an array of stages.</summary>
internal static class Updates
{
    public static UpdateDefinition<BsonDocument> Definition(BsonValue update) => update is BsonArray stages
        ? new PipelineUpdateDefinition<BsonDocument>(PipelineDefinition<BsonDocument, BsonDocument>.Create(stages.Cast<BsonDocument>()))
        : new BsonDocumentUpdateDefinition<BsonDocument>(update.AsBsonDocument);

    public static async ValueTask<UpdateResult> UpdateAsync(
        this EntityStore store, Query query, BsonValue update, UpdateKind kind, Call call)
    {
        var request = store.UpdateRequest(store.Restrict(query, call), update, kind, new Auditor(store.Scope.Services));
        var result = await store.Collection.WriteAsync([request], new() { Comment = query.Options.Comment }, call).ConfigureAwait(false);
        return new UpdateResult.Acknowledged(result.MatchedCount, result.ModifiedCount, result.Upserts is [var upsert] ? upsert.Id : null);
    }

    /// <summary>The request for a filter that is already restricted.</summary>
    public static WriteModel<BsonDocument> UpdateRequest(
        this EntityStore store, Query query, BsonValue update, UpdateKind kind, Auditor auditor)
    {
        CommandLimits.Check(query.Filter, update, store.Collection.Name);
        var stamped = Definition(Stamped(store, query, update, kind, auditor));
        var (collation, hint) = (query.Options.Collation, query.Options.Hint);
        var filter = kind.Upserts ? Filters.WithoutRepeats(query.Filter) : query.Filter;
        return kind.Many
            ? new UpdateManyModel<BsonDocument>(filter, stamped)
            { IsUpsert = kind.Upserts, Collation = collation, Hint = hint, ArrayFilters = kind.ArrayFilters }
            : new UpdateOneModel<BsonDocument>(filter, stamped)
            { IsUpsert = kind.Upserts, Collation = collation, Hint = hint, ArrayFilters = kind.ArrayFilters };
    }

    public static async ValueTask<T?> FindAndUpdateAsync<T>(
        this EntityStore store, Query query, BsonValue update, Rows<T> rows, UpdateKind kind, Call call)
    {
        CommandLimits.Check(query.Filter, update, store.Collection.Name);
        var stamped = Stamped(store, query, update, kind, new Auditor(store.Scope.Services));
        var options = new FindOneAndUpdateOptions<BsonDocument, BsonDocument?>
        {
            Sort = query.Sort is { ElementCount: > 0 } sort ? sort : null,
            Collation = query.Options.Collation,
            Hint = query.Options.Hint,
            IsUpsert = kind.Upserts,
            ArrayFilters = kind.ArrayFilters,
            ReturnDocument = kind.ReturnsOld ? ReturnDocument.Before : ReturnDocument.After,
        };
        var filter = Filters.WithoutRepeats(store.Restrict(query, call).Filter);
        var document = await store.Collection.FindAndUpdateAsync(filter, Definition(stamped), options, call).ConfigureAwait(false);
        return document is null ? default : (await rows.FromDocumentsAsync(store, [document], call).ConfigureAwait(false))[0];
    }

    public static async ValueTask<T?> UpdateByIdAsync<T>(
        this EntityStore store, object? id, BsonDocument? condition, BsonValue update, Rows<T> rows, Call call)
    {
        foreach (var form in IdFilters.Forms(store.Entity.StoredId(id), store.Entity.Id!.Codec))
        {
            var filter = Filters.And(IdFilters.Exactly(form), condition);
            var query = new Query(await store.LocateAsync(form, filter, call).ConfigureAwait(false));
            if (await store.FindAndUpdateAsync(query, update, rows, default, call).ConfigureAwait(false) is { } updated)
            {
                return updated;
            }
        }

        return default;
    }

    private static BsonValue Stamped(EntityStore store, Query query, BsonValue update, UpdateKind kind, Auditor auditor)
    {
        var stamped = new UpdateStamper(store.Entity, auditor, kind.Upserts).Stamp(update);
        return kind.Upserts ? UpsertIds.Supply(store.Entity, query.Filter, stamped) : stamped;
    }
}

/// <summary>How an update is applied. By default: to the first match, which is returned as it is afterwards.</summary>
internal readonly record struct UpdateKind(
    bool Many = false, bool Upserts = false, bool ReturnsOld = false, IEnumerable<ArrayFilterDefinition>? ArrayFilters = null);
