using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Writing;

/// <summary>Sends mixed requests in order. Like the driver, it needs a round trip wherever the kind of request changes.</summary>
internal sealed class BulkWrite<T>(EntityStore store)
    where T : class
{
    private readonly EntityModel<T> _entity = (EntityModel<T>)store.Entity;
    private readonly Dictionary<int, BsonValue> _upserted = [];
    private readonly List<Request> _requests = [];
    private WriteState[] _states = [];
    private long _matched, _modified, _deleted;

    public async ValueTask<BulkResult<T>> RunAsync(IEnumerable<WriteModel<T>> requests)
    {
        // All are prepared first, so that a wrong request stops the whole call.
        foreach (WriteModel<T> request in Batches.Of(requests))
        {
            _requests.Add(request is InsertOneModel<T> insert
                ? new(insert.Document, Write: null)
                : new(request, (TargetedIntent)store.Prepare(await IntentOfAsync(request).ConfigureAwait(false))));
        }

        _states = new WriteState[_requests.Count];
        try
        {
            for (var start = 0; start < _requests.Count;)
            {
                var first = _requests[start];
                var run = _requests.Skip(start + 1).TakeWhile(next => AreSentTogether(first, next)).Prepend(first).ToList();
                await (first.Write is null ? InsertAsync(run, start) : SendAsync(run, start)).ConfigureAwait(false);
                start += run.Count;
            }
        }
        catch (DataAccessException error)
        {
            error.Batch = Batches.Outcome(_states, index => _requests[index].Item);
            throw;
        }

        var inserted = _requests.Where(request => request.Write is null).Select(request => (T)request.Item);
        return new([.. inserted], _matched, _modified, _deleted, _upserted);
    }

    private async ValueTask<TargetedIntent> IntentOfAsync(WriteModel<T> request)
    {
        TargetedIntent intent = request switch
        {
            UpdateOneModel<T> { Sort: not null } => throw Refused("sorts, which needs MongoDB 8. Use FindAndModify"),
            UpdateOneModel<T> one => new UpdateIntent(Matching(one.Filter, one.Collation, one.Hint), _entity.Render(one.Update))
            { IsUpsert = one.IsUpsert, ArrayFilters = one.ArrayFilters },
            UpdateManyModel<T> many => new UpdateIntent(Matching(many.Filter, many.Collation, many.Hint), _entity.Render(many.Update))
            { IsMany = true, IsUpsert = many.IsUpsert, ArrayFilters = many.ArrayFilters },
            DeleteOneModel<T> one => new DeleteIntent(Matching(one.Filter, one.Collation, one.Hint)),
            DeleteManyModel<T> many => new DeleteIntent(Matching(many.Filter, many.Collation, many.Hint)) { IsMany = true },
            _ => throw Refused("replaces a document, which would bypass its id, version and audit fields. Use SaveAll, or an update"),
        };
        return intent is UpdateIntent update ? await store.WithStoredIdAsync(update).ConfigureAwait(false) : intent;
    }

    private ArgumentException Refused(string reason) => new($"Nothing was done, as request {_requests.Count} of the bulk write {reason}.");

    private Query Matching(FilterDefinition<T> filter, Collation? collation, BsonValue? hint) =>
        new(_entity.Render(filter)) { Options = new() { Collation = collation, Hint = hint } };

    private bool IsAnnounced(Request request) => request.Item is DeleteOneModel<T> or DeleteManyModel<T> && store.HasListeners;

    private bool AreSentTogether(Request first, Request next) =>
        first.Write?.GetType() == next.Write?.GetType() && !IsAnnounced(first) && !IsAnnounced(next);

    private async Task InsertAsync(List<Request> run, int start)
    {
        var saving = new SaveOperation(store, insertOnly: true);
        try
        {
            await saving.RunAllAsync(run.Select(request => (T)request.Item)).ConfigureAwait(false);
        }
        finally
        {
            foreach (var (index, (entity, state)) in saving.Outcomes.Index())
            {
                (_requests[start + index], _states[start + index]) = (new(entity, Write: null), state);
            }
        }
    }

    private async Task SendAsync(List<Request> run, int start)
    {
        if (IsAnnounced(run[0]))
        {
            // An error may be that of a listener, after the delete.
            var delete = run[0].Write!;
            _states[start] = WriteState.Unknown;
            _deleted += delete.IsMany
                ? await store.DeleteAsync(delete.Target).ConfigureAwait(false)
                : (await store.FindAndDeleteOneAsync(delete.Target, Rows.Of<T>(_entity)).ConfigureAwait(false)).Count;
            _states[start] = WriteState.Written;
            return;
        }

        var outcome = await store.SendAsync([.. run.Select(request => request.Write!)], new()).ConfigureAwait(false);
        outcome.States.CopyTo(_states, start);
        outcome.ThrowIfFailed();
        _matched += outcome.Result!.MatchedCount;
        _modified += outcome.Result.ModifiedCount;
        _deleted += outcome.Result.DeletedCount;
        foreach (var upsert in outcome.Result.Upserts)
        {
            _upserted[start + upsert.Index] = upsert.Id;
        }
    }

    /// <param name="Item">What the outcome lists: the entity of an insert, or else the caller's request.</param>
    /// <param name="Write">Null for an insert.</param>
    private sealed record Request(object Item, TargetedIntent? Write);
}
