namespace MongoRepositories.Outbox;

/// <summary>
/// The events that one attempt at a transaction has stored. They stay on their entities until it commits, so a second save must skip them.
/// </summary>
internal sealed class EventLedger : IAfterCommit
{
    private readonly Dictionary<object, (EventSource Source, List<object?> Events)> _byHolder = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<EntityKey, List<object?>> _byEntity = [];

    /// <summary>Those that the commit wakes.</summary>
    public HashSet<RegisteredOutbox> Outboxes { get; } = [];

    public bool ComesFirst => true;

    /// <summary>How many of an entity's first events have been stored already.</summary>
    public int CountStored(RaisedEvents raised)
    {
        var ofCopy = CountShared(raised.Events, _byEntity.GetValueOrDefault(raised.Entity), Publication.IsCopied);
        var own = raised.ByHolder.Max(one => CountShared(raised.Events, StoredOf(raised.Source, one.Holder), Publication.IsSame));
        return Math.Max(ofCopy, own);
    }

    public void Note(RaisedEvents raised)
    {
        _byEntity[raised.Entity] = raised.Events;
        raised.ByHolder.ForEach(one => _byHolder[one.Holder] = (raised.Source, one.Events));
    }

    public ValueTask RunAsync()
    {
        foreach (var outbox in Outboxes)
        {
            outbox.Wake();
        }

        // Copies may share a list. The last to be saved clears it first, or the others would seem to have raised more.
        var holders = _byHolder.OrderByDescending(one => one.Value.Events.Count);
        return Announcements.MakeAllAsync(holders, one => Clear(one.Key, one.Value.Source, one.Value.Events), failure: null);
    }

    private static int CountShared(List<object?> events, List<object?>? stored, Func<object?, object?, bool> isSame) =>
        events.Zip(stored ?? [], isSame).TakeWhile(same => same).Count();

    // Events can only be cleared all at once. So an entity that has raised more since its write keeps them all until its next one.
    private static ValueTask Clear(object holder, EventSource source, List<object?> stored)
    {
        source.Interrupted.AddOrUpdate(holder, new(stored, Handled: null));
        var count = source.EventsOf(holder).Count();
        if (count > stored.Count)
        {
            return default;
        }

        if (count > 0)
        {
            source.Clear(holder);
        }

        source.Interrupted.Remove(holder);
        return default;
    }

    private List<object?>? StoredOf(EventSource source, object holder) =>
        _byHolder.TryGetValue(holder, out var noted) ? noted.Events
        : source.Interrupted.TryGetValue(holder, out var earlier) ? earlier.Started
        : null;
}
