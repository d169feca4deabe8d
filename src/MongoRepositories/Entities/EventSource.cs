using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Where an entity keeps its domain events, and how they are cleared.</summary>
internal sealed class EventSource(DocumentModel document, MemberInfo events, MethodInfo? clear) : IReadObserver
{
    public string? Problem => events switch
    {
        _ when Marked<DomainEventsAttribute>(document) is [_, var other, ..] =>
            $"{events.Name} and {other.Name} are each marked [DomainEvents], and only one could be published. Keep one.",
        _ when !Reflect.TypeOf(events).IsAssignableTo(typeof(IEnumerable)) || HasParameters(events) =>
            $"[DomainEvents] {events.Name} must give a collection, and take no parameters.",
        _ when clear is not null && (HasParameters(clear) || clear.ReturnType != typeof(void)) =>
            $"[AfterDomainEventsPublication] {clear.Name} must take no parameters and return void. Clear the events in place.",
        _ when clear is null && !IsClearable(Reflect.TypeOf(events)) => NothingClears,
        _ => null,
    };

    public Type EventType => CollectionTypes.ItemOf(Reflect.TypeOf(events)) ?? typeof(object);

    /// <summary>How far the events of an entity had come when a handler threw.</summary>
    public ConditionalWeakTable<object, PublicationProgress> Interrupted { get; } = [];

    private string NothingClears =>
        $"nothing clears [DomainEvents] {events.Name}, so each save would publish them again. "
        + "Mark a method [AfterDomainEventsPublication].";

    public static EventSource? Of(DocumentModel document) => Marked<DomainEventsAttribute>(document) is [var events, ..]
        ? new(document, events, Marked<AfterDomainEventsPublicationAttribute>(document).FirstOrDefault() as MethodInfo)
        : null;

    public object? IdOf(object entity) => document.Id?.Get(entity);

    public IEnumerable<object?> EventsOf(object entity) => Read(entity)?.Cast<object?>() ?? [];

    /// <summary>Drops what a constructor or a setter has raised during loading, as nothing has happened to the entity.</summary>
    public void OnRead(object value, BsonInput stored) => DropEvents(value);

    /// <summary>Sets a member that is loaded later. What that raises is dropped too, unless other events are waiting.</summary>
    public void SetLoaded(object entity, MemberModel member, object? value)
    {
        var hadNone = !MayHaveEvents(entity);
        member.Set(entity, value);
        if (hadNone)
        {
            DropEvents(entity);
        }
    }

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

    private static bool HasParameters(MemberInfo member) => member is MethodInfo method && method.GetParameters().Length > 0;

    private static bool IsClearable(Type type) => !type.IsArray
        && CollectionTypes.ArgumentsOf(type, typeof(ICollection<>)) is not null
        && !type.Name.Contains("ReadOnly", StringComparison.Ordinal)
        && !type.Name.Contains("Immutable", StringComparison.Ordinal);

    private bool MayHaveEvents(object entity)
    {
        try
        {
            return EventsOf(entity).Any();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return true;
        }
    }

    private void DropEvents(object entity)
    {
        try
        {
            if (EventsOf(entity).Any())
            {
                Clear(entity);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Events that cannot be read or cleared must not stop the read. A save reports them.
        }
    }

    private IEnumerable? Read(object entity) => (IEnumerable?)(events is FieldInfo field
        ? field.GetValue(entity)
        : Invoke(events as MethodInfo ?? ((PropertyInfo)events).GetMethod!, entity));

    private static object? Invoke(MethodInfo method, object target) =>
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, null, null, null);
}

/// <summary>The events whose publication began, and how many handlers of the last one succeeded, if not all did.</summary>
internal sealed record PublicationProgress(List<object?> Started, int? Handled);
