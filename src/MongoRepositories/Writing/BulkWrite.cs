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
    private readonly List<(int Index, DuplicateKeyException Error)> _duplicateKeys = [];
    private WriteState[] _states = [];
    private object?[]? _validated;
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
            if (store.Validates())
            {
                var inserts = _requests.Select(request => request.Write is null ? request.Item : null);
                _validated = await store.ValidateAsync(inserts, isBatch: true).ConfigureAwait(false);
            }

            await NameExactIdsAsync().ConfigureAwait(false);
            for (var start = 0; start < _requests.Count;)
            {
                var first = _requests[start];
                var run = _requests.Skip(start + 1).TakeWhile(next => AreSentTogether(first, next)).Prepend(first).ToList();
                await (first.Write is null ? InsertAsync(run, start) : SendRunAsync(run, start)).ConfigureAwait(false);
                start += run.Count;
            }
        }
        catch (DataAccessException error)
        {
            error.Batch = Batches.Outcome(_states, index => _requests[index].Item, _duplicateKeys);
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

    // A router moves a document only if it is given the old key, and the write is alone in its command.
    private bool MayMove(Request request) => request.Write is UpdateIntent update
        && ShardKeys.MayBeChangedBy(update.Update, _entity) && store.IdFormsToRoute(update).Length > 0;

    private bool IsSentAlone(Request request) => IsAnnounced(request) || MayMove(request);

    private bool AreSentTogether(Request first, Request next) =>
        first.Write?.GetType() == next.Write?.GetType() && !IsSentAlone(first) && !IsSentAlone(next);

    // The reply does not say which request missed, so the other form of a hex id cannot be tried afterwards. One read finds them all.
    private async ValueTask NameExactIdsAsync()
    {
        var forms = _requests.ConvertAll(request => request.Write is null ? [] : store.IdFormsToRoute(request.Write));
        var texts = forms.Where(ofOne => ofOne.Length > 1).SelectMany(ofOne => ofOne.OfType<BsonString>());
        var isStored = await store.WhichAreStoredAsync(texts).ConfigureAwait(false);
        foreach (var (index, both) in forms.Index().Where(request => request.Item.Length > 1))
        {
            var form = Array.Find(both, form => form.IsString && isStored(form)) ?? both.OfType<BsonObjectId>().First();
            _requests[index] = _requests[index] with { Write = _requests[index].Write!.WithExactId(form) };
        }
    }

    private async Task InsertAsync(List<Request> run, int start)
    {
        var saving = new SaveOperation(store, insertOnly: true) { Validated = _validated?[start..(start + run.Count)] };
        try
        {
            await saving.RunAllAsync(run.Select(request => (T)request.Item)).ConfigureAwait(false);
        }
        finally
        {
            NoteDuplicateKeys(saving.DuplicateKeyErrors, start);
            foreach (var (index, (entity, state)) in saving.Outcomes.Index())
            {
                (_requests[start + index], _states[start + index]) = (new(entity, Write: null), state);
            }
        }
    }

    private async Task SendRunAsync(List<Request> run, int start)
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

        if (MayMove(run[0]))
        {
            var (update, id) = ((UpdateIntent)run[0].Write!, store.IdFormsToRoute(run[0].Write!)[0]);
            await store.SendWithShardKeyAsync(update, id, MoveAsync).ConfigureAwait(false);
            _states[start] = WriteState.Written;
            return;
        }

        await SendAsync([.. run.Select(request => request.Write!)], start).ConfigureAwait(false);

        async ValueTask<object?> MoveAsync(UpdateIntent routed)
        {
            var before = _matched;
            await SendAsync([routed], start).ConfigureAwait(false);
            var hasMatched = _matched > before;
            _states[start] = hasMatched ? WriteState.Written : WriteState.NotWritten;
            return hasMatched ? routed : null;
        }
    }

    private async Task SendAsync(List<WriteIntent> writes, int start)
    {
        for (var isRepeat = false; ; isRepeat = true)
        {
            var outcome = await store.SendAsync(writes, new()).ConfigureAwait(false);
            outcome.States.CopyTo(_states, start);
            var stop = outcome.Duplicates.FirstOrDefault(-1);
            var lostRace = stop >= (isRepeat ? 1 : 0) && store.MayLoseRace(writes[stop]) && outcome.FailureWithout([stop]) is null;
            if (!lostRace)
            {
                NoteDuplicateKeys(outcome.DuplicateKeyErrors(), start);
                outcome.ThrowIfFailed();
                Count(outcome.Result!, start);
                return;
            }

            Count(outcome.Result!, start);
            (writes, start) = (writes[stop..], start + stop);
        }
    }

    private void NoteDuplicateKeys(IEnumerable<(int Index, DuplicateKeyException Error)> ofRun, int start) =>
        _duplicateKeys.AddRange(ofRun.Select(one => (start + one.Index, one.Error)));

    private void Count(BulkWriteResult result, int start)
    {
        _matched += result.MatchedCount;
        _modified += result.ModifiedCount;
        _deleted += result.DeletedCount;
        foreach (var upsert in result.Upserts)
        {
            _upserted[start + upsert.Index] = upsert.Id;
        }
    }

    /// <param name="Item">What the outcome lists: the entity of an insert, or else the caller's request.</param>
    /// <param name="Write">Null for an insert.</param>
    private sealed record Request(object Item, TargetedIntent? Write);
}
