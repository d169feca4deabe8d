namespace Shop.Domain;

/// <summary>What customers and orders share: who changed them and when, a version, and events that wait for the next save.</summary>
public abstract class Aggregate
{
    private readonly List<object> _events = [];

    public DateTimeOffset CreatedAt { get; private set; }

    public string? CreatedBy { get; private set; }

    public DateTimeOffset ModifiedAt { get; private set; }

    public long Version { get; private set; }

    public IReadOnlyList<object> Events => _events;

    public void ClearEvents() => _events.Clear();

    protected void Raise(object domainEvent) => _events.Add(domainEvent);
}
