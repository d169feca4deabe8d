namespace MongoRepositories.Outbox;

/// <summary>The events that an entity and its copies had when it was written.</summary>
internal sealed class RaisedEvents(EventSource source, EntityKey entity, List<object> holders)
{
    public EventSource Source => source;

    public EntityKey Entity => entity;

    public List<(object Holder, List<object?> Events)> ByHolder { get; } =
        holders.ConvertAll(holder => (holder, source.EventsOf(holder).ToList()));

    public List<object?> Events => ByHolder.Find(one => one.Events.Count > 0).Events ?? [];
}
