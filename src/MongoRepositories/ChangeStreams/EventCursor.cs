using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.ChangeStreams;

/// <summary>One open change stream on the server.</summary>
internal sealed class EventCursor : IAsyncDisposable
{
    private readonly CommandRunner _runner;
    private readonly Operation _reading;
    private readonly IChangeStreamCursor<ChangeEvent> _cursor;
    private readonly IDisposable _tracked;
    private readonly ulong _collectionHash;
    private CursorState _state = CursorState.Open;

    private EventCursor(EntityStore store, IChangeStreamCursor<ChangeEvent> cursor, ChangePosition? after)
    {
        (_runner, _cursor, _tracked) = (store.Call.Runner, cursor, store.Call.Runner.Target.Track(cursor));
        _reading = new("watch", store.CollectionName) { Waits = true };
        _collectionHash = ChangePosition.HashOf(store);
        Position = after;
    }

    /// <summary>The end of the latest batch. It moves on even when no event matches.</summary>
    public ChangePosition? Position { get; private set; }

    /// <summary>Whether the server has closed the stream.</summary>
    public bool HasEnded => _state == CursorState.Finished;

    /// <param name="store">The collection.</param>
    /// <param name="filter">The events to send, beside the end of the collection.</param>
    /// <param name="after">Null for now.</param>
    /// <param name="options">All but the start.</param>
    /// <param name="preference">Null for the client's.</param>
    public static async ValueTask<EventCursor> OpenAsync(
        EntityStore store, BsonDocument filter, ChangePosition? after, ChangeStreamOptions options, ReadPreference? preference)
    {
        List<BsonDocument> sent = [filter, EventFilter.Is(ChangeEvent.Invalidate)];
        if (after is not null)
        {
            // The server refuses to resume unless the token's own event passes, which it then leaves out. A pattern ignores a collation.
            sent.Add(new("_id._data", Patterns.For(after.Data, StringMatch.Exact, ignoreCase: false, nameof(after))));
            options.StartAfter = after.ResumeToken;
        }

        // With its description or its whole pre-image, the event of a large update would be larger than a document may be.
        var fields = new BsonDocument
        {
            { ChangeEvent.OperationField, 1 },
            { ChangeEvent.KeyField, 1 },
            { ChangeEvent.AfterField, 1 },
            { $"{ChangeEvent.BeforeField}.{ElementNames.Id}", 1 },
        };
        var query = new Query(BsonFilter.Or(sent)) { Projection = fields, Options = new() { ReadPreference = preference } };
        var reader = new ChangeEvent.Reader(ChangePosition.HashOf(store));
        return new(store, await store.WatchEventsAsync(query, reader, options).ConfigureAwait(false), after);
    }

    /// <summary>The first batch came with the opening. For a later one, the server waits a while if it has no event.</summary>
    public async ValueTask<List<ChangeEvent>> ReadAsync()
    {
        try
        {
            var hasBatch = await _runner
                .RunAsync(_reading, (_, token) => _cursor.MoveNext(token), (_, token) => _cursor.MoveNextAsync(token))
                .ConfigureAwait(false);
            if (!hasBatch)
            {
                _state = CursorState.Finished;
                return [];
            }
        }
        catch (DataAccessException error)
        {
            _state = Cleanup.StateAfter(error);
            throw;
        }

        Position = _cursor.GetResumeToken() is { } token ? ChangePosition.Of(_collectionHash, token) : Position;
        return [.. _cursor.Current];
    }

    public ValueTask DisposeAsync() => Cleanup.CloseAsync(_tracked, _state, _runner);
}
