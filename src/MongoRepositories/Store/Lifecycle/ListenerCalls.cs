using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Store;

/// <summary>Calls the listeners for one call, and resolves those of each class once.</summary>
internal sealed class ListenerCalls(CallContext call)
{
    private readonly Dictionary<Type, IReadOnlyList<IEntityListener<object>>> _byType = [];

    public ValueTask<object> BeforeConvertAsync(object entity) =>
        ReplaceAsync(entity, (listener, current) => listener.BeforeConvertAsync(current, call.Token));

    public ValueTask<object> AfterConvertAsync(object entity) =>
        ReplaceAsync(entity, (listener, current) => listener.AfterConvertAsync(current, call.Token));

    public async ValueTask AfterConvertAllAsync<T>(List<T> entities)
    {
        for (var index = 0; index < entities.Count; index++)
        {
            entities[index] = entities[index] is { } entity ? (T)await AfterConvertAsync(entity).ConfigureAwait(false) : default!;
        }
    }

    public ValueTask BeforeSaveAsync(object entity, BsonDocument document) =>
        TellAsync(entity.GetType(), listener => listener.BeforeSaveAsync(entity, document, call.Token));

    public ValueTask AfterSaveAsync(object entity) =>
        TellAsync(entity.GetType(), listener => listener.AfterSaveAsync(entity, call.Token));

    public ValueTask AfterLoadAsync(EntityModel entity, BsonDocument document) => TellAsync(
        entity.Document.Family.MarkedIn(document)?.Type ?? entity.Type, listener => listener.AfterLoadAsync(document, call.Token));

    // Listeners get copies, as parts of a filter are shared between calls.
    public ValueTask BeforeDeleteAsync(Type type, BsonDocument filter) =>
        TellAsync(type, listener => listener.BeforeDeleteAsync((BsonDocument)filter.DeepClone(), call.Token));

    public ValueTask AfterDeleteAsync(Type type, BsonDocument filter, long count) =>
        TellAsync(type, listener => listener.AfterDeleteAsync((BsonDocument)filter.DeepClone(), count, call.Token));

    private IReadOnlyList<IEntityListener<object>> Of(Type type) =>
        _byType.TryGetValue(type, out var known) ? known : _byType[type] = call.Scope.Runtime.Listeners.Resolve(type, call.Services);

    private async ValueTask TellAsync(Type type, Func<IEntityListener<object>, ValueTask> tell)
    {
        foreach (var listener in Of(type))
        {
            await Blocking.Suspend(() => tell(listener)).ConfigureAwait(false);
        }
    }

    private async ValueTask<object> ReplaceAsync(object entity, Func<IEntityListener<object>, object, ValueTask<object>> ask)
    {
        var (type, given) = (entity.GetType(), entity);
        foreach (var listener in Of(type))
        {
            entity = await Blocking.Suspend(() => ask(listener, entity)).ConfigureAwait(false);
            if (!type.IsInstanceOfType(entity))
            {
                throw new InvalidOperationException(
                    $"A listener was given a {type.Display()} and did not return one. Return the entity, or a copy of it.");
            }
        }

        if (!ReferenceEquals(entity, given) && entity.GetType() == type)
        {
            call.Mapping.CodecFor(type).Document?.Observer<LoadedIds>()?.PassOn(given, entity);
        }

        return entity;
    }
}

internal sealed class BoxedListener<T>(IEntityListener<T> listener) : IEntityListener<object>
    where T : class
{
    public async ValueTask<object> BeforeConvertAsync(object entity, CancellationToken token) =>
        await listener.BeforeConvertAsync((T)entity, token).ConfigureAwait(false);

    public ValueTask BeforeSaveAsync(object entity, BsonDocument document, CancellationToken token) =>
        listener.BeforeSaveAsync((T)entity, document, token);

    public ValueTask AfterSaveAsync(object entity, CancellationToken token) => listener.AfterSaveAsync((T)entity, token);

    public ValueTask AfterLoadAsync(BsonDocument document, CancellationToken token) => listener.AfterLoadAsync(document, token);

    public async ValueTask<object> AfterConvertAsync(object entity, CancellationToken token) =>
        await listener.AfterConvertAsync((T)entity, token).ConfigureAwait(false);

    public ValueTask BeforeDeleteAsync(BsonDocument filter, CancellationToken token) => listener.BeforeDeleteAsync(filter, token);

    public ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken token) =>
        listener.AfterDeleteAsync(filter, count, token);
}
