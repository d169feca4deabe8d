using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.Errors;

namespace MongoRepositories.Outbox;

/// <summary>Makes one attempt: reads an event, and hands it to its handlers in a new scope and a span.</summary>
internal sealed class HandlerCalls(RegisteredOutbox outbox, IServiceProvider root, OutboxLog log)
{
    public async Task RunAsync(StoredEvent stored, int attempt, CancellationToken token)
    {
        using var span = StartSpan(stored, attempt);
        try
        {
            var scope = root.CreateAsyncScope();
            await using (scope.ConfigureAwait(false))
            {
                await HandleAsync(stored, attempt, scope.ServiceProvider, token).ConfigureAwait(false);
            }
        }
        catch (Exception error)
        {
            span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", error.GetType().FullName);
            throw;
        }
    }

    // A link, as the write's trace may have ended long ago.
    private static Activity? StartSpan(StoredEvent stored, int attempt)
    {
        ActivityLink[] links = ActivityContext.TryParse(stored.Trace, null, isRemote: true, out var write) ? [new(write)] : [];
        return CallMetrics.Spans.StartActivity("Outbox.Deliver", ActivityKind.Consumer, default(ActivityContext), links: links)
            ?.SetTag("mongorepositories.outbox.event.id", stored.Id.ToString())
            .SetTag("mongorepositories.outbox.event.type", stored.Type)
            .SetTag("mongorepositories.outbox.attempt", attempt)
            .SetTag("db.collection.name", stored.Entity.Collection);
    }

    private async Task HandleAsync(StoredEvent stored, int attempt, IServiceProvider services, CancellationToken token)
    {
        var type = outbox.Types.Named(stored.Type) ?? throw new MappingException(
            $"The event's name {Wording.Quote(stored.Type)} is not that of exactly one class that this process knows. If the class was "
            + "renamed, give it the old name with [TypeAlias]. If it is new, retry the event once all instances have it.");
        var home = outbox.Home.Database;
        var database = stored.Entity.Database is { } other ? home.Client.GetDatabase(other, home.Settings) : home;
        var delivery = Delivery.Current = new(outbox.Runtime, services, database, stored.Tenant)
        {
            EventId = stored.Id,
            Attempt = attempt,
            CollectionName = stored.Entity.Collection,
        };
        outbox.Options.PrepareScope?.Invoke(services, delivery);
        var handlers = outbox.Runtime.Handlers.Resolve(type, services);
        if (handlers.Count == 0)
        {
            CheckThatNoHandlerIsMissing(stored, type);
            return;
        }

        var codec = outbox.Runtime.Entities.Mapping.CodecFor(type);
        var domainEvent = codec.FromBsonValue(stored.Data)!;
        if (outbox.Runtime.Entities.HasReferences(codec))
        {
            var scope = new DatabaseScope(outbox.Runtime, services, database, lifetime: outbox.Home.Lifetime);
            var origin = new EntityStore(scope.Begin(Dispatcher.Method, token), outbox.Runtime.Entities.Raw, stored.Entity.Collection);
            await new ReferenceLoader(origin).LoadAsync(codec, [domainEvent], areEntities: false).ConfigureAwait(false);
        }

        foreach (var handler in handlers)
        {
            await handler.HandleAsync(domainEvent, token).ConfigureAwait(false);
        }
    }

    // A process without any handler is most likely meant to leave the events to another.
    private void CheckThatNoHandlerIsMissing(StoredEvent stored, Type type)
    {
        var isMissing = !outbox.Types.HasAnyHandler || (stored.NeedsHandler && !outbox.Types.HasHandler(type));
        log.NoHandler(stored.Type, isKept: isMissing);
        if (isMissing)
        {
            throw new InvalidOperationException(
                $"This process has no handler for {type.Display()}, but another may have one. Register the handler here, or set "
                + "OutboxOptions.DeliversEvents to false. If the event no longer needs a handler, discard it.");
        }
    }
}
