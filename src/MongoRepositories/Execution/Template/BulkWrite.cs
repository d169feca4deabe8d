using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Execution;

/// <summary>Sends mixed requests in order. Like the driver, it needs a round trip wherever the kind of request changes.</summary>
internal sealed class BulkWrite<T>(EntityStore store, EntityModel<T> entity, Call call)
    where T : class
{
    private readonly Auditor _auditor = new(store.Scope.Services);
    private readonly List<T> _inserted = [];
    private readonly Dictionary<int, BsonValue> _upserted = [];
    private readonly List<Step> _steps = [];
    private long _matched, _modified, _deleted;

    private enum Kind { Insert, Update, Delete, AnnouncedDelete }

    public async ValueTask<BulkResult<T>> RunAsync(IEnumerable<WriteModel<T>> requests)
    {
        // All are rendered first, so that a wrong request stops the whole call.
        foreach (var request in Batches.Of(requests))
        {
            _steps.Add(await PrepareAsync((WriteModel<T>)request).ConfigureAwait(false));
        }

        for (var start = 0; start < _steps.Count;)
        {
            var kind = _steps[start].Kind;
            var run = _steps.Skip(start).TakeWhile((step, index) => index == 0 || (step.Kind == kind && kind != Kind.AnnouncedDelete))
                .ToList();
            try
            {
                await SendAsync(run, start).ConfigureAwait(false);
            }
            catch (DataAccessException error)
            {
                error.Batch = OutcomeOf(error, run, start);
                throw;
            }

            start += run.Count;
        }

        return new(_inserted, _matched, _modified, _deleted, _upserted);
    }

    private async ValueTask<Step> PrepareAsync(WriteModel<T> request) => request switch
    {
        InsertOneModel<T> insert => new(Kind.Insert, insert.Document),
        UpdateOneModel<T> { Sort: not null } => throw Refused("sorts, which needs MongoDB 8. Use FindAndModify"),
        UpdateOneModel<T> one => new(Kind.Update, request, await UpdateAsync(
            Matching(one.Filter, one.Collation, one.Hint), one.Update, new(Upserts: one.IsUpsert, ArrayFilters: one.ArrayFilters))
            .ConfigureAwait(false)),
        UpdateManyModel<T> many => new(Kind.Update, request, await UpdateAsync(
            Matching(many.Filter, many.Collation, many.Hint), many.Update, new(true, many.IsUpsert, ArrayFilters: many.ArrayFilters))
            .ConfigureAwait(false)),
        DeleteOneModel<T> one => Delete(request, Matching(one.Filter, one.Collation, one.Hint)),
        DeleteManyModel<T> many => Delete(request, Matching(many.Filter, many.Collation, many.Hint)),
        _ => throw Refused("replaces a document, which would bypass its id, version and audit fields. Use SaveAll, or an update"),
    };

    private ArgumentException Refused(string reason) => new($"Nothing was done, as request {_steps.Count} of the bulk write {reason}.");

    private Query Matching(FilterDefinition<T> filter, Collation? collation, BsonValue? hint) =>
        new(entity.Render(filter)) { Options = new() { Collation = collation, Hint = hint } };

    private async ValueTask<WriteModel<BsonDocument>> UpdateAsync(Query query, UpdateDefinition<T> update, UpdateKind kind)
    {
        query = await MongoTemplate.ForUpdateAsync(store, query, kind, call).ConfigureAwait(false);
        return store.UpdateRequest(store.Restrict(query, call), entity.Render(update), kind, _auditor);
    }

    private Step Delete(WriteModel<T> request, Query query)
    {
        var (filter, options) = (store.Restrict(query, call).Filter, query.Options);
        CommandLimits.Check(filter, update: null, store.Collection.Name);
        return store.HasListeners ? new(Kind.AnnouncedDelete, request, Query: query)
            : new(Kind.Delete, request, request is DeleteOneModel<T>
                ? new DeleteOneModel<BsonDocument>(filter) { Collation = options.Collation, Hint = options.Hint }
                : new DeleteManyModel<BsonDocument>(filter) { Collation = options.Collation, Hint = options.Hint });
    }

    private async ValueTask SendAsync(List<Step> run, int start)
    {
        if (run[0].Kind == Kind.Insert)
        {
            var saving = new SaveOperation(store, insertOnly: true, call);
            _inserted.AddRange(await saving.RunAllAsync(run.Select(step => (T)step.Item)).ConfigureAwait(false));
        }
        else if (run[0] is { Kind: Kind.AnnouncedDelete } delete)
        {
            _deleted += delete.Item is DeleteOneModel<T>
                ? (await store.FindAndDeleteOneAsync(delete.Query, entity.Rows, call).ConfigureAwait(false)).Count
                : await store.DeleteAsync(delete.Query, call).ConfigureAwait(false);
        }
        else
        {
            var result = await store.Collection.WriteAsync(run.ConvertAll(step => step.Request!), null, call).ConfigureAwait(false);
            (_matched, _modified, _deleted) =
                (_matched + result.MatchedCount, _modified + result.ModifiedCount, _deleted + result.DeletedCount);
            foreach (var upsert in result.Upserts)
            {
                _upserted[start + upsert.Index] = upsert.Id;
            }
        }
    }

    private BatchOutcome OutcomeOf(DataAccessException error, List<Step> run, int start)
    {
        var states = new SaveState[_steps.Count];
        states.AsSpan(..start).Fill(SaveState.Written);
        var saved = new Queue<object>(_inserted);
        if (run[0].Kind == Kind.Insert && error.Batch is { } inserts)
        {
            inserts.WrittenIndexes.ToList().ForEach(index => states[start + index] = SaveState.Written);
            inserts.UnknownIndexes.ToList().ForEach(index => states[start + index] = SaveState.Unknown);
            inserts.WrittenEntities.ToList().ForEach(saved.Enqueue);
        }
        else if (run[0].Kind != Kind.AnnouncedDelete && error.InnerException is MongoBulkWriteException { WriteErrors: [var refusal, ..] })
        {
            // A request for many documents can fail half way.
            var isForMany = run[refusal.Index].Request is UpdateManyModel<BsonDocument> or DeleteManyModel<BsonDocument>;
            states.AsSpan(start, refusal.Index).Fill(SaveState.Written);
            states[start + refusal.Index] =
                isForMany || DriverErrors.LeavesInDoubt(refusal.Code) ? SaveState.Unknown : SaveState.NotWritten;
        }
        else
        {
            // Nothing was answered, or the error may be that of a listener after its delete.
            states.AsSpan(start, run.Count).Fill(SaveState.Unknown);
        }

        return Batches.Outcome(
            _steps.Count, index => states[index], index => _steps[index].Kind == Kind.Insert ? saved.Dequeue() : _steps[index].Item);
    }

    private sealed record Step(Kind Kind, object Item, WriteModel<BsonDocument>? Request = null, Query Query = default);
}
