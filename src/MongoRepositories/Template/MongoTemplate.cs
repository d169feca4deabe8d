using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Template;

/// <summary>The template's operations on entities.</summary>
internal sealed partial class MongoTemplate(DatabaseScope scope, string? collection = null) : IMongoTemplate
{
    public async Task<T> InsertAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class => await new SaveOperation(Begin<T>(cancellationToken), insertOnly: true).RunAsync(entity).ConfigureAwait(false);

    public async Task<IReadOnlyList<T>> InsertAllAsync<T>(IEnumerable<T> entities, CancellationToken cancellationToken = default)
        where T : class =>
        await new SaveOperation(Begin<T>(cancellationToken), insertOnly: true).RunAllAsync(entities).ConfigureAwait(false);

    public async Task<T> SaveAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class => await new SaveOperation(Begin<T>(cancellationToken), insertOnly: false).RunAsync(entity).ConfigureAwait(false);

    public async Task<T> ReplaceAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class =>
        await new SaveOperation(Begin<T>(cancellationToken), insertOnly: false) { Replaces = true }.RunAsync(entity).ConfigureAwait(false);

    public async Task<IReadOnlyList<T>> SaveAllAsync<T>(IEnumerable<T> entities, CancellationToken cancellationToken = default)
        where T : class =>
        await new SaveOperation(Begin<T>(cancellationToken), insertOnly: false).RunAllAsync(entities).ConfigureAwait(false);

    public async Task<bool> RemoveAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).DeleteEntityAsync(entity).ConfigureAwait(false);

    public async Task<long> RemoveAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).DeleteAsync(Matching(filter)).ConfigureAwait(false);

    public async Task<T?> FindByIdAsync<T>(object id, CancellationToken cancellationToken = default)
        where T : class =>
        await Begin<T>(cancellationToken).FindByIdAsync<T>(IsRaw<T>() && id is not null ? RawDocuments.IdOf(id) : id).ConfigureAwait(false);

    public async Task<T?> FindOneAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class =>
        await Begin<T>(cancellationToken).FindOneAsync<T>(Matching(filter), "IMongoTemplate.FindOne").ConfigureAwait(false);

    public async Task<T?> FindFirstAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).FindFirstAsync<T>(Matching(filter, sort)).ConfigureAwait(false);

    public async Task<IReadOnlyList<T>> FindAsync<T>(
        FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).FindAsync<T>(Matching(filter, sort)).ConfigureAwait(false);

    public async Task<Page<T>> FindPageAsync<T>(FilterDefinition<T> filter, PageRequest page, CancellationToken cancellationToken = default)
        where T : class
    {
        var query = Matching(filter);
        Paging.RefuseNear(query.Filter);
        return await Begin<T>(cancellationToken).PageAsync<T>(query, page).ConfigureAwait(false);
    }

    public async Task<Window<T>> ScrollAsync<T>(
        FilterDefinition<T> filter, ScrollPosition position, int size, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        var query = Matching(filter, sort) with { Limit = size };
        Paging.RefuseNear(query.Filter);
        return await Begin<T>(cancellationToken).WindowAsync(query, RowsOf<T>(), position, "IMongoTemplate.Scroll").ConfigureAwait(false);
    }

    public IAsyncEnumerable<T> StreamAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class
    {
        var store = Begin<T>(cancellationToken);
        var query = store.Rewrite(Matching(filter, sort));
        return store.Stream(_ => new(query), RowsOf<T>(), CancellationToken.None);
    }

    public async Task<long> CountAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).CountAsync(Matching(filter)).ConfigureAwait(false);

    public async Task<long> EstimatedCountAsync<T>(CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).EstimateCountAsync().ConfigureAwait(false);

    public async Task<bool> ExistsAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).ExistsAsync(Matching(filter)).ConfigureAwait(false);

    public async Task<UpdateResult> UpdateFirstAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).UpdateAsync(Updating(filter, update)).ConfigureAwait(false);

    public async Task<UpdateResult> UpdateMultiAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class =>
        await Begin<T>(cancellationToken).UpdateAsync(Updating(filter, update) with { IsMany = true }).ConfigureAwait(false);

    public async Task<UpdateResult> UpsertAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class =>
        await Begin<T>(cancellationToken).UpdateAsync(Updating(filter, update) with { IsUpsert = true }).ConfigureAwait(false);

    public async Task<T?> FindAndModifyAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, FindAndModifyOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : class
    {
        options ??= new();
        var intent = Updating(filter, update, options.Sort) with { IsUpsert = options.Upsert, ArrayFilters = options.ArrayFilters };
        return await Begin<T>(cancellationToken).FindAndUpdateAsync<T>(intent, options.ReturnOld).ConfigureAwait(false);
    }

    public async Task<T?> FindAndRemoveAsync<T>(
        FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class => (await Begin<T>(cancellationToken)
            .FindAndDeleteOneAsync(Matching(filter, sort), RowsOf<T>()).ConfigureAwait(false)).FirstOrDefault();

    public IQueryable<T> AsQueryable<T>()
        where T : class => StoreQueryProvider.Root<T>(Begin<T>(CancellationToken.None));

    public IMongoTemplate InCollection(string name) => new MongoTemplate(scope, CheckedName(name)) { Ignored = Ignored };

    public string GetCollectionName<T>()
        where T : class =>
        collection ?? scope.Begin(nameof(GetCollectionName), CancellationToken.None).CollectionOf(Entity<T>().Document);

    public IBsonSerializer<T> GetSerializer<T>() => (IBsonSerializer<T>)SerializerOf(typeof(T));

    private static string CheckedName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return StoredNames.ProblemWithCollection(name) is { } problem ? throw new ArgumentException(problem, nameof(name)) : name;
    }

    private static bool IsRaw<T>() => typeof(T) == typeof(BsonDocument);

    private EntityModel<T> Entity<T>()
        where T : class => IsRaw<T>() && collection is null
        ? throw new InvalidOperationException("A BsonDocument has no collection of its own. Name one first: InCollection(\"name\").")
        : (EntityModel<T>)(IsRaw<T>() ? scope.Entities.Raw : scope.Entities.Entity(typeof(T)));

    private MappedRows<T> RowsOf<T>()
        where T : class => Rows.Of<T>(Entity<T>());

    private EntityStore Begin<T>(CancellationToken token, [CallerMemberName] string method = "")
        where T : class
    {
        var (call, entity) = (scope.Begin(method, token, Ignored), Entity<T>());
        if (entity.Document.IsRaw)
        {
            call.RefuseRawAccess(collection!);
        }

        return new(call, entity, collection) { FollowsSubclasses = collection is null };
    }

    private CommandRunner Begin(CancellationToken token, [CallerMemberName] string method = "") => new(scope.Handle, method, token);

    private Query Matching<T>(FilterDefinition<T> filter, Sort? sort = null)
        where T : class => new(Entity<T>().Render(filter)) { Sort = Sorts.Merge(null, sort, Entity<T>().Document) };

    private UpdateIntent Updating<T>(FilterDefinition<T> filter, UpdateDefinition<T> update, Sort? sort = null)
        where T : class => new(Matching(filter, sort), Entity<T>().Render(update));
}
