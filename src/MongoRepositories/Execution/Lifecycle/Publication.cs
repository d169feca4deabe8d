namespace MongoRepositories.Execution;

/// <summary>Hands the events of one entity to their handlers. They stay on the entity until every handler has had them all.</summary>
/// <param name="source">Reads and clears the events.</param>
/// <param name="holders">The entity and its copies. Their events start alike, whether or not they share a list.</param>
internal sealed class Publication(EventSource source, List<object> holders)
{
    // A handler may save the entity whose events it is handling, or a copy of it.
    private static readonly AsyncLocal<Publication[]?> Running = new();

    private readonly List<object?> _started = [];
    private int _handled;

    // Work that a handler left running still sees this publication in its flow.
    private volatile bool _isOver;

    public async ValueTask RunAsync(DataScope scope, CancellationToken token)
    {
        var waiting = Waiting();
        if (waiting.Count == 0 || Running.Value?.Any(outer => outer.Adopts(source, holders, waiting[0])) == true)
        {
            return;
        }

        Running.Value = [.. Running.Value ?? [], this];
        try
        {
            Resume(waiting);

            // Events that handlers add meanwhile are published too.
            while ((waiting = Waiting()).Count > 0)
            {
                foreach (var domainEvent in waiting)
                {
                    _started.Add(domainEvent);
                    var handlers = domainEvent is null ? [] : scope.Runtime.Handlers.Resolve(domainEvent.GetType(), scope.Services);
                    for (; _handled < handlers.Count; _handled++)
                    {
                        await handlers[_handled].HandleAsync(domainEvent!, token).ConfigureAwait(false);
                    }

                    _handled = 0;
                }
            }
        }
        catch
        {
            holders.ForEach(holder => source.Interrupted.AddOrUpdate(holder, new(_started, _handled)));
            throw;
        }
        finally
        {
            _isOver = true;
        }

        foreach (var holder in holders)
        {
            source.Interrupted.Remove(holder);
            if (source.EventsOf(holder).Any())
            {
                source.Clear(holder);
            }
        }
    }

    // Two equal records are two events, but a struct is boxed anew each time that it is read.
    private static bool IsSame(object? one, object? other) => one is ValueType ? one.Equals(other) : ReferenceEquals(one, other);

    private List<object?> Waiting() =>
        holders.Select(holder => source.EventsOf(holder).Skip(_started.Count).ToList()).FirstOrDefault(events => events.Count > 0) ?? [];

    /// <summary>Takes over the events of an entity that a handler saves, if they are the ones being published.</summary>
    private bool Adopts(EventSource otherSource, List<object> others, object? firstEvent)
    {
        var isSame = !_isOver && otherSource == source && (others.Intersect(holders, ReferenceEqualityComparer.Instance).Any()
            || (IsSame(firstEvent, _started[0]) && Equals(source.IdOf(others[0]), source.IdOf(holders[0]))));
        if (isSame)
        {
            holders.AddRange(others);
        }

        return isSame;
    }

    /// <summary>Skips what an interrupted publication delivered, as far as the entity still starts with the same events.</summary>
    private void Resume(List<object?> events)
    {
        var earlier = holders.Select(holder => source.Interrupted.TryGetValue(holder, out var progress) ? progress : null)
            .FirstOrDefault(progress => progress is not null);
        if (earlier is null)
        {
            return;
        }

        var same = events.Zip(earlier.Started, IsSame).TakeWhile(isSame => isSame).Count();
        var hasFailedEvent = same == earlier.Started.Count;
        _started.AddRange(events.Take(hasFailedEvent ? same - 1 : same));
        _handled = hasFailedEvent ? earlier.Handled : 0;
    }

    /// <summary>The events whose publication began, and how many handlers of the last one succeeded.</summary>
    internal sealed record Progress(List<object?> Started, int Handled);
}
