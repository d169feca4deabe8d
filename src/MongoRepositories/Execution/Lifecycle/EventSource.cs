using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Where an entity keeps its domain events, and how they are cleared.</summary>
internal sealed class EventSource(DocumentModel document, MemberInfo events, MethodInfo? clear)
{
    public string? Problem =>
        Marked<DomainEventsAttribute>(document) is [_, var other, ..]
            ? $"{events.Name} and {other.Name} are each marked [DomainEvents], and only one could be published. Keep one."
        : !Reflect.TypeOf(events).IsAssignableTo(typeof(IEnumerable)) || (events is MethodInfo method && method.GetParameters().Length > 0)
            ? $"[DomainEvents] {events.Name} must give a collection, and take no parameters."
        : clear is not null && (clear.GetParameters().Length > 0 || clear.ReturnType != typeof(void))
            ? $"[AfterDomainEventsPublication] {clear.Name} must take no parameters and return void. Clear the events in place."
        : clear is null && !IsClearable(Reflect.TypeOf(events)) ? NothingClears
        : null;

    /// <summary>How far the events of an entity had come when a handler threw.</summary>
    public ConditionalWeakTable<object, Publication.Progress> Interrupted { get; } = [];

    private string NothingClears =>
        $"nothing clears [DomainEvents] {events.Name}, so each save would publish them again. "
        + "Mark a method [AfterDomainEventsPublication].";

    public static EventSource? Of(DocumentModel document) => Marked<DomainEventsAttribute>(document) is [var events, ..]
        ? new(document, events, Marked<AfterDomainEventsPublicationAttribute>(document).FirstOrDefault() as MethodInfo)
        : null;

    /// <summary>Publishes an entity's events now or, in a transaction, when that has committed.</summary>
    /// <param name="entity">What was written.</param>
    /// <param name="given">What the caller passed, of which <paramref name="entity"/> may be a copy.</param>
    /// <param name="scope">Has the handlers.</param>
    /// <param name="token">Is passed to them.</param>
    public ValueTask PublishAsync(object entity, object given, DataScope scope, CancellationToken token)
    {
        List<object> holders = ReferenceEquals(entity, given) || given.GetType() != entity.GetType() ? [entity] : [entity, given];
        var publication = new Publication(this, holders, scope, token);
        if (scope.Transaction is not { } transaction)
        {
            return publication.RunAsync(ofCopy: null);
        }

        transaction.AfterCommit(publication);
        return default;
    }

    public object? IdOf(object entity) => document.Id?.Get(entity);

    public IEnumerable<object?> EventsOf(object entity) => Read(entity)?.Cast<object?>() ?? [];

    public void Clear(object entity)
    {
        if (clear is not null)
        {
            Invoke(clear, entity);
            return;
        }

        var collection = typeof(ICollection<>).MakeGenericType(CollectionTypes.ItemOf(Reflect.TypeOf(events))!);
        Invoke(collection.GetMethod(nameof(ICollection<>.Clear))!, Read(entity)!);

        // The member may hand out a copy of the real list.
        if (EventsOf(entity).Any())
        {
            throw new InvalidOperationException($"{document.Type.Display()}: {NothingClears}");
        }
    }

    // An override is the same member as the one that it overrides.
    private static List<MemberInfo> Marked<TAttribute>(DocumentModel document) =>
    [
        .. Reflect.MembersOf(document.Type)
            .Where(member => member is not Type && document.Mapping.Annotations.Of(document.Type, member).OfType<TAttribute>().Any())
            .DistinctBy(member => (member as MethodInfo ?? (member as PropertyInfo)?.GetMethod)?.GetBaseDefinition() ?? member),
    ];

    private static bool IsClearable(Type type) => !type.IsArray
        && CollectionTypes.ArgumentsOf(type, typeof(ICollection<>)) is not null
        && !type.Name.Contains("ReadOnly", StringComparison.Ordinal)
        && !type.Name.Contains("Immutable", StringComparison.Ordinal);

    private IEnumerable? Read(object entity) => (IEnumerable?)(events is FieldInfo field
        ? field.GetValue(entity)
        : Invoke(events as MethodInfo ?? ((PropertyInfo)events).GetMethod!, entity));

    private static object? Invoke(MethodInfo method, object target) =>
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, null, null, null);
}

internal sealed class BoxedHandler<TEvent>(IDomainEventHandler<TEvent> handler) : IDomainEventHandler<object>
{
    public ValueTask HandleAsync(object domainEvent, CancellationToken token) => handler.HandleAsync((TEvent)domainEvent, token);
}
