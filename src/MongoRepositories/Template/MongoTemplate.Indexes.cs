using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Template;

internal sealed partial class MongoTemplate
{
    public async Task EnsureIndexesAsync(CancellationToken cancellationToken = default)
    {
        if (collection is not null)
        {
            throw new InvalidOperationException(
                $"Collection '{collection}' cannot have the indexes of every entity. Name one: EnsureIndexesAsync<T>().");
        }

        var call = scope.Begin(nameof(EnsureIndexesAsync), cancellationToken);
        await Synchronizer(cancellationToken).RunAsync(scope.Entities.Registered.Values, call.CollectionOf).ConfigureAwait(false);
    }

    public async Task EnsureIndexesAsync<T>(CancellationToken cancellationToken = default)
        where T : class
    {
        var name = GetCollectionName<T>();
        await Synchronizer(cancellationToken).RunAsync([Entity<T>()], _ => name).ConfigureAwait(false);
    }

    public async Task<IReadOnlyList<BsonDocument>> ListIndexesAsync<T>(CancellationToken cancellationToken = default)
        where T : class => await Synchronizer(cancellationToken).ListAsync(GetCollectionName<T>()).ConfigureAwait(false);

    public async Task<string> CreateIndexAsync<T>(
        IndexKeysDefinition<T> keys, CreateIndexOptions? options = null, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(keys);
        var storedKeys = WithStoredNames<T>(keys.Render(Entity<T>().RenderArgs), "index");
        WithStoredNames<T>(options?.Weights ?? [], "index");
        var index = new CreateIndexModel<BsonDocument>(storedKeys, Rendered<T>(options));
        var place = GetCollectionName<T>();
        var (indexes, runner) = (IndexesOf(place), Begin(cancellationToken));
        var operation = new Operation("creation of an index", place, Owner: IndexOwner.Of(Entity<T>()));
        return await runner.InSessionAsync<string>(operation, (session, token) => runner.IsAsync
            ? new(indexes.CreateOneAsync(session, index, cancellationToken: token))
            : new(indexes.CreateOne(session, index, cancellationToken: token))).ConfigureAwait(false);
    }

    public async Task DropIndexAsync<T>(string name, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        var place = GetCollectionName<T>();
        await Begin(cancellationToken).InSessionAsync(
            new($"dropping of index '{name}'", place),
            (session, token) => IndexesOf(place).DropOne(session, name, token),
            (session, token) => IndexesOf(place).DropOneAsync(session, name, token)).ConfigureAwait(false);
    }

    private IMongoIndexManager<BsonDocument> IndexesOf(string name) => scope.Database.GetCollection<BsonDocument>(name).Indexes;

    private IndexSynchronizer Synchronizer(CancellationToken token, [CallerMemberName] string method = "") =>
        new(Begin(token, method), scope.Entities.Mapping.Warnings, createsMissing: true);

    // The driver would silently leave out a partial filter on any type but the collection's, which is BsonDocument here.
    private CreateIndexOptions? Rendered<T>(CreateIndexOptions? options)
        where T : class
    {
        if (options is not CreateIndexOptions<T> typed)
        {
            return options is null or CreateIndexOptions<BsonDocument> || !options.GetType().IsGenericType
                ? options
                : throw new ArgumentException(
                    $"These options are for another class. Use CreateIndexOptions<{typeof(T).Name}>.", nameof(options));
        }

        var rendered = Copied(options, new CreateIndexOptions<BsonDocument>());
        if (typed.PartialFilterExpression is { } filter)
        {
            rendered.PartialFilterExpression = WithStoredNames<T>(Entity<T>().Render(filter).Document, "index");
        }

        if (typed.WildcardProjection is { } fields)
        {
            rendered.WildcardProjection = WithStoredNames<T>(fields.Render(Entity<T>().RenderArgs), "index");
        }

        return rendered;
    }

    private BsonDocument WithStoredNames<T>(BsonDocument fields, string parameter)
        where T : class
    {
        PropertyNameRule.CheckKeys(fields, new(FieldPath.Root(Entity<T>().Document)), parameter);
        return fields;
    }

    /// <summary>Gives the driver's options for one class all the settings of the given type, which another's have too.</summary>
    private static TCopy Copied<TOptions, TCopy>(TOptions options, TCopy copy)
        where TCopy : TOptions
    {
        foreach (var property in typeof(TOptions).GetProperties().Where(property => property.CanWrite))
        {
            property.SetValue(copy, property.GetValue(options));
        }

        return copy;
    }
}
