namespace MongoRepositories.Execution;

/// <summary>Hands the events of one entity to their handlers. They stay on the entity until every handler has had them all.</summary>
/// <param name="source">Reads and clears the events.</param>
/// <param name="holders">The entity and its copies. Their events start alike, whether or not they share a list.</param>
/// <param name="scope">Has the handlers.</param>
/// <param name="token">Is passed to them.</param>
internal sealed class Publication(EventSource source, List<object> holders, DataScope scope, CancellationToken token)
{
    // A handler may save the entity whose events it is handling, or a copy of it.
    private static readonly AsyncLocal<Publication[]?> Running = new();

    private readonly List<object?> _started = [];

    // How many handlers of the last started event have succeeded; null once all have.
    private int? _handled;

    // Work that a handler left running still sees this publication in its flow.
    private volatile bool _isOver;

    private (EventSource, object?) Entity => (source, source.IdOf(holders[0]));

    /// <summary>
    /// Runs those of a transaction. It has cleared nothing so far, so a copy of a saved entity still has that one's events too.
    /// </summary>
    public static ValueTask RunAllAsync(List<Publication> publications)
    {
        Dictionary<(EventSource, object?), Progress> reached = [];
        return Batches.FinishAsync(publications, RunNextAsync, failure: null);

        async ValueTask RunNextAsync(Publication next)
        {
            try
            {
                await next.RunAsync(reached.GetValueOrDefault(next.Entity)).ConfigureAwait(false);
            }
            finally
            {
                if (next._started.Count > 0)
                {
                    reached[next.Entity] = new(next._started, next._handled);
                }
            }
        }
    }

    /// <param name="ofCopy">How far another copy of the entity has come.</param>
    public async ValueTask RunAsync(Progress? ofCopy)
    {
        var waiting = Waiting();
        if (waiting.Count == 0 || Running.Value?.Any(outer => outer.Adopts(source, holders, waiting[0])) == true)
        {
            return;
        }

        Running.Value = [.. Running.Value ?? [], this];
        try
        {
            Resume(waiting, ofCopy);

            // Events that handlers add meanwhile are published too.
            while ((waiting = Waiting()).Count > 0)
            {
                foreach (var domainEvent in waiting)
                {
                    _started.Add(domainEvent);
                    _handled ??= 0;
                    var handlers = domainEvent is null ? [] : scope.Runtime.Handlers.Resolve(domainEvent.GetType(), scope.Services);
                    for (; _handled < handlers.Count; _handled++)
                    {
                        await handlers[_handled.Value].HandleAsync(domainEvent!, token).ConfigureAwait(false);
                    }

                    _handled = null;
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

    // Text is shared by all who spell it alike, and so does not show that one entity was copied from another.
    private static bool IsCopied(object? one, object? other) => one is not string && ReferenceEquals(one, other);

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

    /// <summary>Skips what an earlier publication delivered, as far as the entity still starts with the same events.</summary>
    private void Resume(List<object?> events, Progress? ofCopy)
    {
        var own = holders.Select(holder => source.Interrupted.TryGetValue(holder, out var progress) ? progress : null)
            .FirstOrDefault(progress => progress is not null);
        if ((own ?? ofCopy) is not { } earlier)
        {
            return;
        }

        var same = events.Zip<object?, object?, bool>(earlier.Started, own is null ? IsCopied : IsSame).TakeWhile(isSame => isSame).Count();
        var hasFailedEvent = earlier.Handled is not null && same == earlier.Started.Count;
        _started.AddRange(events.Take(hasFailedEvent ? same - 1 : same));
        _handled = hasFailedEvent ? earlier.Handled : null;
    }

    /// <summary>The events whose publication began, and how many handlers of the last one succeeded, if not all did.</summary>
    internal sealed record Progress(List<object?> Started, int? Handled);
}
