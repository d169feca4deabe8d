using System.Collections;
using System.Reflection;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Where an entity keeps its domain events, and how they are cleared.</summary>
internal sealed class EventSource(MemberInfo events, MemberInfo? clear)
{
    // A handler may save the entity whose events it is handling.
    private static readonly AsyncLocal<object[]?> BeingPublished = new();

    public string? Problem =>
        !Reflect.TypeOf(events).IsAssignableTo(typeof(IEnumerable)) || events is MethodInfo method && method.GetParameters().Length > 0
            ? $"[DomainEvents] {events.Name} must give a collection, and take no parameters."
        : clear is MethodInfo clearing && clearing.GetParameters().Length > 0 ? $"[AfterDomainEventsPublication] {clear.Name} must take no parameters."
        : clear is null && (Reflect.TypeOf(events).IsArray || !IsClearable(Reflect.TypeOf(events)))
            ? $"nothing clears [DomainEvents] {events.Name}, so each save would publish them again. Mark a method [AfterDomainEventsPublication]."
        : null;

    public static EventSource? Of(DocumentModel document)
    {
        return Marked<DomainEventsAttribute>() is { } events ? new(events, Marked<AfterDomainEventsPublicationAttribute>()) : null;

        MemberInfo? Marked<TAttribute>() => Reflect.MembersOf(document.Type)
            .FirstOrDefault(member => member is not Type && document.Mapping.Annotations.Of(document.Type, member).OfType<TAttribute>().Any());
    }

    /// <summary>Publishes an entity's events now or, in a transaction, when that has committed.</summary>
    public ValueTask PublishAsync(object entity, DataScope scope, CancellationToken token)
    {
        if (scope.Transaction is not { } transaction)
        {
            return PublishNowAsync(entity, scope, token);
        }

        transaction.AfterCommit(() => PublishNowAsync(entity, scope, token));
        return default;
    }

    private static bool IsClearable(Type type) => CollectionTypes.ArgumentsOf(type, typeof(ICollection<>)) is not null && !type.Name.Contains("ReadOnly", StringComparison.Ordinal)
        && !type.Name.Contains("Immutable", StringComparison.Ordinal);

    private async ValueTask PublishNowAsync(object entity, DataScope scope, CancellationToken token)
    {
        if (BeingPublished.Value?.Contains(entity, ReferenceEqualityComparer.Instance) == true)
        {
            return;
        }

        BeingPublished.Value = [.. BeingPublished.Value ?? [], entity];

        // Events that handlers add meanwhile are published too, before all are cleared.
        var published = 0;
        for (List<object> waiting; (waiting = [.. Read(entity)?.Cast<object>().Skip(published) ?? []]).Count > 0; published += waiting.Count)
        {
            foreach (var domainEvent in waiting.Where(one => one is not null))
            {
                foreach (var handler in scope.Runtime.Handlers.Resolve(domainEvent.GetType(), scope.Services))
                {
                    await handler.HandleAsync(domainEvent, token).ConfigureAwait(false);
                }
            }
        }

        if (published > 0)
        {
            Clear(entity);
        }
    }

    private IEnumerable? Read(object entity) => (IEnumerable?)(events is FieldInfo field
        ? field.GetValue(entity)
        : Invoke(events as MethodInfo ?? ((PropertyInfo)events).GetMethod!, entity));

    private void Clear(object entity) => _ = clear is MethodInfo method
        ? Invoke(method, entity)
        : Invoke(
            typeof(ICollection<>).MakeGenericType(CollectionTypes.ItemOf(Reflect.TypeOf(events))!).GetMethod(nameof(ICollection<>.Clear))!, Read(entity)!);

    private static object? Invoke(MethodInfo method, object target) => method.Invoke(target, BindingFlags.DoNotWrapExceptions, null, null, null);
}

internal sealed class BoxedHandler<TEvent>(IDomainEventHandler<TEvent> handler) : IDomainEventHandler<object>
{
    public ValueTask HandleAsync(object domainEvent, CancellationToken token) => handler.HandleAsync((TEvent)domainEvent, token);
}
