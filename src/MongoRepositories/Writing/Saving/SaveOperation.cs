namespace MongoRepositories.Writing;

/// <summary>Saves or inserts entities. All are converted before any is sent, so one that cannot be stored stops the whole call.</summary>
internal sealed class SaveOperation(EntityStore store, bool insertOnly)
{
    private readonly ListenerCalls? _listeners = store.HasListeners ? store.Call.Listeners : null;
    private readonly List<PendingSave> _saves = [];
    private WriteState[] _states = [];
    private DocumentBuffer? _buffer;
    private bool _isBatch;

    /// <summary>Whether a document afterwards holds only what its entity has, even where unknown elements are kept.</summary>
    public bool Replaces { get; init; }

    /// <summary>What the listeners made of each entity, if they have all been validated already.</summary>
    public object?[]? Validated { get; init; }

    /// <summary>What became of the entities that were converted, after a failure too.</summary>
    public IEnumerable<(object Entity, WriteState State)> Outcomes => _saves.Select(save => (save.Entity, _states[save.Index]));

    /// <summary>The errors of the entities that a duplicate key has kept from being written.</summary>
    public IEnumerable<(int Index, DuplicateKeyException Error)> DuplicateKeyErrors => _saves
        .Where(save => save.DuplicateKey is not null && _states[save.Index] == WriteState.NotWritten)
        .Select(save => (save.Index, save.DuplicateKey!));

    public async ValueTask<T> RunAsync<T>(T entity)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(entity);
        await SaveAsync([entity]).ConfigureAwait(false);
        return (T)_saves[0].Entity;
    }

    public async ValueTask<IReadOnlyList<T>> RunAllAsync<T>(IEnumerable<T> entities)
        where T : class
    {
        var all = Batches.Checked(entities);
        _isBatch = true;
        try
        {
            await SaveAsync(all).ConfigureAwait(false);
            _saves.ForEach(save => all[save.Index] = (T)save.Entity);
            return all;
        }
        catch (DataAccessException error)
        {
            // It may be a listener's, with the outcome of that one's own batch.
            error.Batch = Batches.Outcome(_states, index => _saves[index].Entity, DuplicateKeyErrors);
            throw;
        }
    }

    private async ValueTask SaveAsync<T>(List<T> entities)
        where T : class
    {
        (_states, _saves.Capacity) = (new WriteState[entities.Count], entities.Count);
        _buffer = entities.Count > 1 ? new() : null;
        var transaction = store.Call.Transaction;
        Exception? failure = null;
        try
        {
            var senders = await ConvertAsync(entities).ConfigureAwait(false);
            if (store.EventsOf(_saves) is { } events)
            {
                await store.SaveWithAsync(events, senders, _states).ConfigureAwait(false);
            }
            else
            {
                foreach (var sender in senders)
                {
                    await sender.SendAsync().ConfigureAwait(false);
                }
            }

            _buffer?.Release();
        }
        catch (Exception error)
        {
            failure = error;
            Undo(state => state != WriteState.Written, keepsId: state => state == WriteState.Unknown && transaction is null);
        }

        _saves.ForEach(save => save.Kept?.Settle(_states[save.Index]));
        transaction?.OnAbort(mayHaveCommitted => Undo(state => state == WriteState.Written, keepsId: _ => mayHaveCommitted));
        var written = _saves.Where(save => _states[save.Index] == WriteState.Written && IsHeardOf(save));
        try
        {
            await Announcements.MakeAllAsync(written, AnnounceAsync, failure).ConfigureAwait(false);
        }
        catch
        {
            // The call returns no copy, so the caller may well try again with the originals.
            Enumerable.Reverse(_saves).Where(save => _states[save.Index] == WriteState.Written).ToList()
                .ForEach(save => save.KeepIdForRetry());
            throw;
        }
    }

    private async ValueTask<List<SaveSender>> ConvertAsync<T>(List<T> entities)
        where T : class
    {
        var validated = Validated ?? (store.Validates() ? await store.ValidateAsync(entities, _isBatch).ConfigureAwait(false) : null);
        foreach (object given in entities)
        {
            var entity = validated?[_saves.Count]
                ?? (_listeners is null ? given : await _listeners.BeforeConvertAsync(given).ConfigureAwait(false));
            _saves.Add(new PendingSave(_saves.Count, given, entity, store.Entity.Of(entity), insertOnly));
        }

        if (!_saves.Exists(save => store.BelongsElsewhere(save.Model)))
        {
            return [await ConvertAsync(store, _saves).ConfigureAwait(false)];
        }

        var stores = await store.StoresOfAsync(_saves.ConvertAll(save => (save.Model, save.IsNew ? null : save.Id))).ConfigureAwait(false);
        List<SaveSender> senders = [];
        foreach (var saves in _saves.GroupBy(save => stores[save.Index]))
        {
            senders.Add(await ConvertAsync(saves.Key, [.. saves]).ConfigureAwait(false));
        }

        return senders;
    }

    private async ValueTask<SaveSender> ConvertAsync(EntityStore target, List<PendingSave> saves)
    {
        if (saves.Exists(save => save.MayHaveEmbeddedId) && !await target.MayHaveEmbeddedIdsAsync().ConfigureAwait(false))
        {
            saves.ForEach(save => save.RuleOutEmbeddedId());
        }

        var stored = new StoredDocuments(target);
        var sender = new SaveSender(target, saves, stored, _states);
        await stored.LookUpAsync(saves.FindAll(sender.NeedsLookUp)).ConfigureAwait(false);
        if (saves.Exists(save => save.LacksNumbers))
        {
            await new SaveNumbers(target, stored).GiveAsync(saves).ConfigureAwait(false);

            // An object that is in the batch twice has turned out to be new only once.
            sender = new(target, saves, stored, _states);
        }

        saves.ForEach(save => save.Convert(target, stored.Of(save), _buffer));

        // After converting, so that a creator who is gone stays in the document.
        if (saves.Exists(save => save.Restored.Length > 0))
        {
            var restored = saves.SelectMany(save => save.Restored, (save, member) => (save.Entity, member));
            await new ReferenceLoader(target).LoadAsync(restored).ConfigureAwait(false);
        }

        foreach (var save in _listeners is null ? [] : saves)
        {
            await save.ShowToAsync(_listeners!, stored.IdOf(save)).ConfigureAwait(false);
        }

        foreach (var save in saves.Where(save => !save.IsNew || save.Model.Document.Saving.TracksChanges))
        {
            if (KeptSave.Of(target, save, stored.IdOf(save), Replaces) is { } kept)
            {
                save.Keep(kept);
            }
        }

        return sender;
    }

    private bool IsHeardOf(PendingSave save) => _listeners is not null || save.Model.Events is not null;

    private async ValueTask AnnounceAsync(PendingSave save)
    {
        if (_listeners is not null)
        {
            await _listeners.AfterSaveAsync(save.Entity).ConfigureAwait(false);
        }

        await Publication.PublishAsync(store, save.Entity, save.Given).ConfigureAwait(false);
    }

    // Backwards, as one object may be in the batch twice.
    private void Undo(Func<WriteState, bool> isUndone, Func<WriteState, bool> keepsId)
    {
        foreach (var save in Enumerable.Reverse(_saves).Where(save => isUndone(_states[save.Index])))
        {
            save.Undo(keepsId(_states[save.Index]));
        }
    }
}
