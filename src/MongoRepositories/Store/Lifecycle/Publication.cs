using System.Collections.Concurrent;

namespace MongoRepositories.Store;

/// <summary>Hands the events of one entity to their handlers. They stay on the entity until every handler has had them all.</summary>
/// <param name="source">Reads and clears the events.</param>
/// <param name="holders">The entity and its copies. Their events start alike, whether or not they share a list.</param>
/// <param name="call">Has the handlers, and their token.</param>
internal sealed class Publication(EventSource source, List<object> holders, CallContext call)
{
    // A handler may save the entity whose events it is handling, or a copy of it.
    private static readonly AsyncLocal<Publication[]?> Running = new();

    private readonly List<object?> _started = [];

    // How many handlers of the last started event have succeeded; null once all have.
    private int? _handled;

    // Work that a handler left running still sees this publication in its flow.
    private volatile bool _isOver;

    private (EventSource, object?) Entity => (source, source.IdOf(holders[0]));

    /// <summary>Publishes an entity's events now or, in a transaction, when that has committed. An outbox has them instead.</summary>
    /// <param name="store">The store that wrote it.</param>
    /// <param name="entity">What was written.</param>
    /// <param name="given">What the caller passed, of which <paramref name="entity"/> may be a copy.</param>
    public static ValueTask PublishAsync(EntityStore store, object entity, object given)
    {
        if (store.Entity.Of(entity).Events is not { } source || store.Call.Scope.Runtime.EventStore is not null)
        {
            return default;
        }

        var publication = new Publication(source, new EventOwner(entity, given).Holders, store.Call);
        if (store.Call.Transaction is not { } transaction)
        {
            return publication.RunAsync(ofCopy: null);
        }

        transaction.AfterCommit<Waitlist>().Publications.Enqueue(publication);
        return default;
    }

    /// <param name="ofCopy">How far another copy of the entity has come.</param>
    private async ValueTask RunAsync(PublicationProgress? ofCopy)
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
                    var handlers = domainEvent is null ? [] : call.Scope.Runtime.Handlers.Resolve(domainEvent.GetType(), call.Services);
                    for (; _handled < handlers.Count; _handled++)
                    {
                        await Blocking.Suspend(() => handlers[_handled.Value].HandleAsync(domainEvent!, call.Token)).ConfigureAwait(false);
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
    public static bool IsSame(object? one, object? other) => one is ValueType ? one.Equals(other) : ReferenceEquals(one, other);

    // Text is shared by all who spell it alike, and so does not show that one entity was copied from another.
    public static bool IsCopied(object? one, object? other) => one is not string && ReferenceEquals(one, other);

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
    private void Resume(List<object?> events, PublicationProgress? ofCopy)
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

    /// <summary>Those of a transaction. Nothing is cleared so far, so a copy of a saved entity has that one's events too.</summary>
    private sealed class Waitlist : IAfterCommit
    {
        private readonly Dictionary<(EventSource, object?), PublicationProgress> _reached = [];

        public ConcurrentQueue<Publication> Publications { get; } = [];

        public ValueTask RunAsync() => Announcements.MakeAllAsync(Publications, RunNextAsync, failure: null);

        private async ValueTask RunNextAsync(Publication next)
        {
            try
            {
                await next.RunAsync(_reached.GetValueOrDefault(next.Entity)).ConfigureAwait(false);
            }
            finally
            {
                if (next._started.Count > 0)
                {
                    _reached[next.Entity] = new(next._started, next._handled);
                }
            }
        }
    }
}

internal sealed class BoxedHandler<TEvent>(IDomainEventHandler<TEvent> handler) : IDomainEventHandler<object>
{
    public ValueTask HandleAsync(object domainEvent, CancellationToken token) => handler.HandleAsync((TEvent)domainEvent, token);
}
