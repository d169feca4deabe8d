using System.Collections.Immutable;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Listeners;

public interface INamed
{
    string? Name { get; set; }
}

[Document("pets")]
public class Pet : INamed
{
    public string? Id { get; set; }

    public string? Name { get; set; }
}

public sealed class Dog : Pet;

public sealed record Label(int Id, string Text, [Version] int V = 0);

public interface IPets : IMongoRepository<Pet, string>
{
    IReadOnlyList<Pet> FindByName(string name);

    IAsyncEnumerable<Pet> StreamByName(string name);

    long DeleteByName(string name);

    IReadOnlyList<Pet> RemoveByName(string name);

    Pet? DeleteOneByName(string name);
}

/// <summary>Writes down each hook that is called.</summary>
public class Recorder<T>(List<string> log) : IEntityListener<T>
    where T : class
{
    public ValueTask<T> BeforeConvertAsync(T entity, CancellationToken cancellationToken) => Note("BeforeConvert", entity);

    public async ValueTask BeforeSaveAsync(T entity, BsonDocument document, CancellationToken cancellationToken) =>
        await Note("BeforeSave", entity);

    public async ValueTask AfterSaveAsync(T entity, CancellationToken cancellationToken) => await Note("AfterSave", entity);

    public async ValueTask AfterLoadAsync(BsonDocument document, CancellationToken cancellationToken) => await Note("AfterLoad", null);

    public ValueTask<T> AfterConvertAsync(T entity, CancellationToken cancellationToken) => Note("AfterConvert", entity);

    public async ValueTask BeforeDeleteAsync(BsonDocument filter, CancellationToken cancellationToken) => await Note("BeforeDelete", null);

    public async ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken cancellationToken) =>
        await Note($"AfterDelete({count})", null);

    // Really waits, as a listener that does I/O would.
    private async ValueTask<T> Note(string hook, T? entity)
    {
        await Task.Yield();
        log.Add(hook);
        return entity;
    }
}

public sealed class NamedRecorder<T>(List<string> log) : Recorder<T>(log)
    where T : class, INamed;

public sealed class Hooks<T> : IEntityListener<T>
    where T : class
{
    public Func<T, T> BeforeConvert { get; init; } = entity => entity;

    public Action<BsonDocument>? BeforeSave { get; init; }

    public Action<T>? AfterSave { get; init; }

    public Action<BsonDocument>? AfterLoad { get; init; }

    public Func<T, T> AfterConvert { get; init; } = entity => entity;

    public Action<BsonDocument>? BeforeDelete { get; init; }

    public ValueTask<T> BeforeConvertAsync(T entity, CancellationToken cancellationToken) => new(BeforeConvert(entity));

    public ValueTask BeforeSaveAsync(T entity, BsonDocument document, CancellationToken cancellationToken) => Run(BeforeSave, document);

    public ValueTask AfterSaveAsync(T entity, CancellationToken cancellationToken) => Run(AfterSave, entity);

    public ValueTask AfterLoadAsync(BsonDocument document, CancellationToken cancellationToken) => Run(AfterLoad, document);

    public ValueTask<T> AfterConvertAsync(T entity, CancellationToken cancellationToken) => new(AfterConvert(entity));

    public ValueTask BeforeDeleteAsync(BsonDocument filter, CancellationToken cancellationToken) => Run(BeforeDelete, filter);

    private static ValueTask Run<TValue>(Action<TValue>? hook, TValue value)
    {
        hook?.Invoke(value);
        return default;
    }
}

public interface IOrderEvent;

public sealed record Happened(string What) : IOrderEvent;

public sealed class Order(params string[] happenings)
{
    [PersistenceConstructor]
    private Order()
        : this([])
    {
    }

    public int Id { get; set; } = 1;

    [Version]
    public int V { get; set; }

    [DomainEvents]
    public List<object> Events { get; } = [.. happenings.Select(what => new Happened(what))];
}

public sealed record Parcel(int Id, [LastModifiedDate] DateTime At = default)
{
    [DomainEvents]
    public ImmutableList<object> Events { get; private set; } = [];

    public Parcel Raise(string what) => this with { Events = Events.Add(new Happened(what)) };

    [AfterDomainEventsPublication]
    private void Forget() => Events = [];
}

public sealed class Handler<TEvent>(Func<TEvent, Task> handle) : IDomainEventHandler<TEvent>
{
    public async ValueTask HandleAsync(TEvent domainEvent, CancellationToken cancellationToken) => await handle(domainEvent);
}
