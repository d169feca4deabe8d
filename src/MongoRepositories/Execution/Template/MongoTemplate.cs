using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>The template's operations on entities.</summary>
internal sealed partial class MongoTemplate(DataScope scope, string? collection = null) : IMongoTemplate
{
    public async Task<T> InsertAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class => await Saving<T>(insertOnly: true, cancellationToken).RunAsync(entity).ConfigureAwait(false);

    public async Task<IReadOnlyList<T>> InsertAllAsync<T>(IEnumerable<T> entities, CancellationToken cancellationToken = default)
        where T : class => await Saving<T>(insertOnly: true, cancellationToken).RunAllAsync(entities).ConfigureAwait(false);

    public async Task<T> SaveAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class => await Saving<T>(insertOnly: false, cancellationToken).RunAsync(entity).ConfigureAwait(false);

    public async Task<IReadOnlyList<T>> SaveAllAsync<T>(IEnumerable<T> entities, CancellationToken cancellationToken = default)
        where T : class => await Saving<T>(insertOnly: false, cancellationToken).RunAllAsync(entities).ConfigureAwait(false);

    public async Task<bool> RemoveAsync<T>(T entity, CancellationToken cancellationToken = default)
        where T : class => await Store<T>().DeleteEntityAsync(entity, scope.Begin(cancellationToken)).ConfigureAwait(false);

    public async Task<long> RemoveAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class => await Store<T>().DeleteAsync(Matching(filter), scope.Begin(cancellationToken)).ConfigureAwait(false);

    public async Task<T?> FindByIdAsync<T>(object id, CancellationToken cancellationToken = default)
        where T : class => await Store<T>().FindByIdAsync(id, Entity<T>().Rows, scope.Begin(cancellationToken)).ConfigureAwait(false);

    public async Task<T?> FindOneAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class => (await Store<T>()
            .FindOnlyAsync(Matching(filter), Entity<T>().Rows, "IMongoTemplate.FindOne", scope.Begin(cancellationToken))
            .ConfigureAwait(false)).FirstOrDefault();

    public async Task<T?> FindFirstAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class => (await Store<T>()
            .FindAsync(Matching(filter, sort) with { Limit = 1 }, Entity<T>().Rows, scope.Begin(cancellationToken))
            .ConfigureAwait(false)).FirstOrDefault();

    public async Task<IReadOnlyList<T>> FindAsync<T>(
        FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class =>
            await Store<T>().FindAsync(Matching(filter, sort), Entity<T>().Rows, scope.Begin(cancellationToken)).ConfigureAwait(false);

    public async Task<Page<T>> FindPageAsync<T>(FilterDefinition<T> filter, PageRequest page, CancellationToken cancellationToken = default)
        where T : class
    {
        var store = Store<T>();
        var query = store.Ordered(Entity<T>().Render(filter), page);
        Paging.RefuseNear(query.Filter);
        return await store.PageAsync(query, Entity<T>().Rows, page, scope.Begin(cancellationToken)).ConfigureAwait(false);
    }

    public async Task<Window<T>> ScrollAsync<T>(
        FilterDefinition<T> filter, ScrollPosition position, int size, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        var query = Matching(filter, sort) with { Limit = size };
        Paging.RefuseNear(query.Filter);
        return await Store<T>().WindowAsync(query, Entity<T>().Rows, position, "IMongoTemplate.Scroll", scope.Begin(cancellationToken))
            .ConfigureAwait(false);
    }

    public IAsyncEnumerable<T> StreamAsync<T>(FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class
    {
        var query = Matching(filter, sort);
        return Store<T>().Stream(_ => new(query), Entity<T>().Rows, scope.Begin(cancellationToken), CancellationToken.None);
    }

    public async Task<long> CountAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class => await Store<T>().CountAsync(Matching(filter), scope.Begin(cancellationToken)).ConfigureAwait(false);

    public async Task<bool> ExistsAsync<T>(FilterDefinition<T> filter, CancellationToken cancellationToken = default)
        where T : class => await Store<T>().ExistsAsync(Matching(filter), scope.Begin(cancellationToken)).ConfigureAwait(false);

    public Task<UpdateResult> UpdateFirstAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class => UpdateAsync(filter, update, default, cancellationToken);

    public Task<UpdateResult> UpdateMultiAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class => UpdateAsync(filter, update, new(Many: true), cancellationToken);

    public Task<UpdateResult> UpsertAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, CancellationToken cancellationToken = default)
        where T : class => UpdateAsync(filter, update, new(Upserts: true), cancellationToken);

    public async Task<T?> FindAndModifyAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, FindAndModifyOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : class
    {
        options ??= new();
        var (store, call) = (Store<T>(), scope.Begin(cancellationToken));
        var kind = new UpdateKind(Upserts: options.Upsert, ReturnsOld: options.ReturnOld, ArrayFilters: options.ArrayFilters);
        var query = await ForUpdateAsync(store, Matching(filter, options.Sort), kind, call).ConfigureAwait(false);
        return await store.FindAndUpdateAsync(query, Entity<T>().Render(update), Entity<T>().Rows, kind, call).ConfigureAwait(false);
    }

    public async Task<T?> FindAndRemoveAsync<T>(
        FilterDefinition<T> filter, Sort? sort = null, CancellationToken cancellationToken = default)
        where T : class => (await Store<T>()
            .FindAndDeleteOneAsync(Matching(filter, sort), Entity<T>().Rows, scope.Begin(cancellationToken))
            .ConfigureAwait(false)).FirstOrDefault();

    public IQueryable<T> AsQueryable<T>()
        where T : class => StoreQueryProvider.Root<T>(Store<T>());

    public IMongoTemplate InCollection(string name) => new MongoTemplate(scope, CheckedName(name));

    public string GetCollectionName<T>()
        where T : class => collection ?? Entity<T>().Document.Collection;

    public IBsonSerializer<T> GetSerializer<T>() => (IBsonSerializer<T>)SerializerOf(typeof(T));

    private static string CheckedName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return StoredNames.ProblemWithCollection(name) is { } problem ? throw new ArgumentException(problem, nameof(name)) : name;
    }

    // An upsert takes its id from the filter only if that is one value, so the form in which it is stored is looked up.
    internal static async ValueTask<Query> ForUpdateAsync(EntityStore store, Query query, UpdateKind kind, Call call)
    {
        List<BsonDocument> conditions = kind.Upserts ? [.. Filters.Conjuncts(query.Filter).Select(one => new BsonDocument(one))] : [];
        var ids = conditions.ConvertAll(condition => IdFilters.SoleId(condition, store.Entity.Id?.Codec));
        if (ids.Find(one => one is not null) is not { } id)
        {
            return query;
        }

        // A document that a filter hides counts too, or the upsert would store its id a second time.
        var asText = new Query(IdFilters.Exactly(id.ToString()))
        {
            Projection = new(ElementNames.Id, 1),
            Options = QueryOptions.FromPrimary,
        };
        var found = await store.Collection.ReadAsync(asText, RowFormat.Documents, call).ConfigureAwait(false);
        BsonValue stored = found.Count > 0 ? id.ToString() : id;
        return query with { Filter = Filters.And([IdFilters.Exactly(stored), .. conditions.Where((_, index) => ids[index] != id)]) };
    }

    private async Task<UpdateResult> UpdateAsync<T>(
        FilterDefinition<T> filter, UpdateDefinition<T> update, UpdateKind kind, CancellationToken token,
        [CallerMemberName] string method = "")
        where T : class
    {
        var (store, call) = (Store<T>(), scope.Begin(token, method));
        var query = await ForUpdateAsync(store, Matching(filter), kind, call).ConfigureAwait(false);
        return await store.UpdateAsync(query, Entity<T>().Render(update), kind, call).ConfigureAwait(false);
    }

    private EntityModel<T> Entity<T>()
        where T : class => (EntityModel<T>)scope.Model.Entity(typeof(T));

    private EntityStore Store<T>()
        where T : class => new(scope, Entity<T>(), collection);

    private SaveOperation Saving<T>(bool insertOnly, CancellationToken token, [CallerMemberName] string method = "")
        where T : class => new(Store<T>(), insertOnly, scope.Begin(token, method));

    private Query Matching<T>(FilterDefinition<T> filter, Sort? sort = null)
        where T : class => new(Entity<T>().Render(filter)) { Sort = Sorts.Merge(null, sort, Entity<T>().Document) };
}
