namespace MongoRepositories.Execution;

/// <summary>Saves or inserts entities. All are converted before any is sent, so one that cannot be stored stops the whole call.</summary>
internal sealed class SaveOperation(EntityStore store, bool insertOnly, Call call)
{
    private readonly ListenerCalls? _listeners = store.HasListeners ? new(store, call) : null;
    private readonly SaveSender _sender = new(store, call);
    private readonly List<PendingSave> _saves = [];

    public async ValueTask<T> RunAsync<T>(T entity)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(entity);
        await RunAsync([entity], isBatch: false).ConfigureAwait(false);
        return (T)_saves[0].Entity;
    }

    public async ValueTask<IReadOnlyList<T>> RunAllAsync<T>(IEnumerable<T> entities)
        where T : class
    {
        await RunAsync(Batches.Of(entities), isBatch: true).ConfigureAwait(false);
        return _saves.ConvertAll(save => (T)save.Entity);
    }

    private async ValueTask RunAsync(List<object> entities, bool isBatch)
    {
        Exception? failure = null;
        try
        {
            await PrepareAsync(entities).ConfigureAwait(false);
            await _sender.SendAsync(_saves).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            failure = error;
            Undo(save => save.State != SaveState.Written, keepUnknownIds: store.Scope.Transaction is null);
        }

        store.Scope.Transaction?.OnAbort(mayHaveCommitted =>
        {
            foreach (var save in Enumerable.Reverse(_saves).Where(save => save.State == SaveState.Written))
            {
                save.Undo(keepId: mayHaveCommitted);
            }
        });
        var written = _saves.Where(save => save.State == SaveState.Written && (_listeners is not null || save.Model.Events is not null));
        try
        {
            await Batches.FinishAsync(written, AnnounceAsync, failure).ConfigureAwait(false);
        }
        catch (DataAccessException error) when (isBatch)
        {
            // It may be a listener's, with the outcome of that one's own batch.
            error.Batch = Batches.Outcome(
                entities.Count, index => _saves.ElementAtOrDefault(index)?.State ?? default, index => _saves[index].Entity);
            throw;
        }
    }

    private async ValueTask PrepareAsync(List<object> entities)
    {
        _saves.Capacity = entities.Count;
        foreach (var given in entities)
        {
            var entity = _listeners is null ? given : await _listeners.BeforeConvertAsync(given).ConfigureAwait(false);
            _saves.Add(new PendingSave(given, entity, store.Entity.Of(entity), insertOnly));
        }

        await _sender.LookUpFirstAsync(_saves).ConfigureAwait(false);
        var auditor = new Auditor(store.Scope.Services);
        foreach (var save in _saves)
        {
            save.Stamp(auditor);
            save.Serialize(store.Entity.Codec);
        }

        // After converting, so that a creator who is gone stays in the document.
        if (_saves.Exists(save => save.Restored.Length > 0))
        {
            var restored = _saves.SelectMany(save => save.Restored, (save, member) => (save.Entity, member));
            await new ReferenceLoader(store, call).LoadAsync(restored).ConfigureAwait(false);
        }

        for (var index = 0; _listeners is not null && index < _saves.Count; index++)
        {
            await _saves[index].ShowToAsync(_listeners).ConfigureAwait(false);
        }
    }

    private async ValueTask AnnounceAsync(PendingSave save)
    {
        if (_listeners is not null)
        {
            await _listeners.AfterSaveAsync(save.Entity).ConfigureAwait(false);
        }

        if (save.Model.Events is { } events)
        {
            await events.PublishAsync(save.Entity, save.Given, store.Scope, call.Token).ConfigureAwait(false);
        }
    }

    // Backwards, as one object may be in the batch twice.
    private void Undo(Func<PendingSave, bool> which, bool keepUnknownIds)
    {
        foreach (var save in Enumerable.Reverse(_saves).Where(which))
        {
            save.Undo(keepId: keepUnknownIds && save.State == SaveState.Unknown);
        }
    }
}
