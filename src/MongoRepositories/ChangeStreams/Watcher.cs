using MongoDB.Driver;

namespace MongoRepositories.ChangeStreams;

/// <summary>One enumeration of a watch. All that it needs to go on after a failure is the position of what it has delivered.</summary>
internal sealed class Watcher<T> : IAsyncDisposable
    where T : class
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50), LongestPause = TimeSpan.FromSeconds(5);

    private readonly EntityStore _store, _withMarked;
    private readonly Query _query;
    private readonly RestrictingMember? _mark;
    private readonly ChangeReader<T> _reader;
    private readonly Queue<ChangeEvent> _received = [];
    private EventCursor? _cursor;
    private ReusedIds? _reusedIds;
    private ChangePosition? _position, _notFound, _switchedAt;
    private bool _hasOpened, _usesPostImages, _lacksImages, _isFirstBatch;
    private TimeSpan _pause = FirstPause;

    public Watcher(EntityStore store, Query query, Rows<T> rows, ChangePosition? after)
    {
        (_store, _position) = (store, after);
        _mark = store.Call.Ignores(QueryFilterNames.SoftDelete) ? null : store.Entity.SoftDelete;
        _withMarked = _mark is null ? store : new(store.Call.Ignoring(QueryFilterNames.SoftDelete), store.Entity, store.CollectionName);
        _query = store.Rewrite(rows.Shape(query));
        _reader = new(store, rows, _mark);
        store.RowSource = query.Options.ReadPreference;
    }

    /// <summary>Everything up to here has been delivered.</summary>
    public ChangePosition Position => _position!;

    /// <summary>The next change; null when the stream has opened, and whenever the server has had none for a while.</summary>
    public async ValueTask<EntityChange<T>?> NextAsync()
    {
        while (true)
        {
            _store.Call.Token.ThrowIfCancellationRequested();
            WatchErrors.RefuseTransaction(_store);
            try
            {
                return await ReadAsync().ConfigureAwait(false);
            }
            catch (DataAccessException error) when (CanResumeAfter(error))
            {
                _notFound = error.ServerCode == WatchErrors.TokenNotFound ? _position : null;
                _store.Call.Runner.Target.Log.WarnOfInterruptedWatch(_store.CollectionName, error.Message);
                await DisposeAsync().ConfigureAwait(false);
                await PauseAsync().ConfigureAwait(false);
            }
            catch (DataAccessException error) when (WatchErrors.Explain(error, _store) is { } explained)
            {
                throw explained;
            }
        }
    }

    /// <summary>Closes the cursors, and forgets what has not been delivered.</summary>
    public async ValueTask DisposeAsync()
    {
        var (cursor, reusedIds) = (_cursor, _reusedIds);
        (_cursor, _reusedIds) = (null, null);
        _received.Clear();
        if (cursor is not null)
        {
            await cursor.DisposeAsync().ConfigureAwait(false);
        }

        if (reusedIds is not null)
        {
            await reusedIds.DisposeAsync().ConfigureAwait(false);
        }
    }

    private async ValueTask<EntityChange<T>?> ReadAsync()
    {
        if (_cursor is null)
        {
            await OpenAsync().ConfigureAwait(false);
            return null;
        }

        if (_received.Count == 0)
        {
            await ReceiveAsync(_cursor).ConfigureAwait(false);
        }

        if (!_received.TryDequeue(out var next))
        {
            return null;
        }

        if (next.Operation == ChangeEvent.Invalidate)
        {
            throw WatchErrors.Dropped(_store, next.Position);
        }

        // An update that is older than the collection's images, or whose image has expired, is read again with a lookup. The first one
        // that has an image ends the lookups.
        if (next.Operation == ChangeEvent.Update && (_usesPostImages ? next.Document is null : next.HasPreImage))
        {
            (_lacksImages, _switchedAt) = (_usesPostImages, next.Position);
            await DisposeAsync().ConfigureAwait(false);
            return null;
        }

        var change = await _reader.ReadAsync(next).ConfigureAwait(false);
        (_position, _pause) = (next.Position, FirstPause);
        return change;
    }

    private async ValueTask OpenAsync()
    {
        // An inspection shows the first command.
        var isInspected = _store.Call.Runner.Target.DryRun is not null;
        _position ??= isInspected ? null : await _store.CurrentPositionAsync().ConfigureAwait(false);
        var collection = isInspected ? WatchedCollection.Plain : await WatchedCollection.OfAsync(_store).ConfigureAwait(false);
        _usesPostImages = collection.HasImages && !_lacksImages;

        var given = _query.Options with { Collation = _query.Options.Collation ?? collection.Collation };
        var filter = new EventFilter(_withMarked.AsSent(_query with { Options = given }).Filter, _mark).ToBson(_usesPostImages);
        var options = new ChangeStreamOptions
        {
            FullDocument = _usesPostImages ? ChangeStreamFullDocumentOption.WhenAvailable : ChangeStreamFullDocumentOption.UpdateLookup,
            FullDocumentBeforeChange = collection.HasImages ? ChangeStreamFullDocumentBeforeChangeOption.WhenAvailable : default,
            Collation = given.Collation,
            BatchSize = given.BatchSize,
            Comment = given.Comment,
        };
        _cursor = await EventCursor.OpenAsync(_store, filter, _position, options, given.ReadPreference).ConfigureAwait(false);
        _reusedIds = !_usesPostImages && _withMarked.JoinFilter is not null ? new(_store, given.ReadPreference) : null;
        (_hasOpened, _isFirstBatch) = (true, true);
    }

    private async ValueTask ReceiveAsync(EventCursor cursor)
    {
        var batch = await cursor.ReadAsync().ConfigureAwait(false);
        var hasCaughtUp = batch.Count == 0 && !_isFirstBatch;

        // The previous cursor has found that these do not match.
        batch.RemoveAll(change => _switchedAt?.IsAfter(change.Position) == true);
        if (_reusedIds is not null)
        {
            batch = await _reusedIds.WithoutStaleUpdatesAsync(batch, Position).ConfigureAwait(false);
        }

        batch.ForEach(_received.Enqueue);
        _isFirstBatch = false;
        if (hasCaughtUp)
        {
            (_position, _pause) = (cursor.Position, FirstPause);
        }

        if (cursor.HasEnded)
        {
            await DisposeAsync().ConfigureAwait(false);
        }
    }

    // The driver resumes by itself once, with a token whose event may no longer match. Only a second failure is about our own token.
    private bool CanResumeAfter(DataAccessException error) => _hasOpened && error.ServerCode switch
    {
        WatchErrors.TokenNotFound => !Position.Equals(_notFound),
        WatchErrors.InvalidResumeToken or WatchErrors.CappedPositionLost => true,
        _ => error.IsTransient,
    };

    private Task PauseAsync()
    {
        var (runner, pause) = (_store.Call.Runner, _pause);
        _pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        return Blocking.DelayAsync(pause, blocks: !runner.IsAsync, runner.Token);
    }
}
