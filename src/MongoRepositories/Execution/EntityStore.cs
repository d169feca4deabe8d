using MongoDB.Bson;

namespace MongoRepositories.Execution;

/// <summary>One entity in one collection, for one scope. Every route to the data starts here; the operations are its extensions.</summary>
internal sealed class EntityStore(DataScope scope, EntityModel entity, string? collection = null)
{
    public DataScope Scope => scope;

    public EntityModel Entity => entity;

    public DriverCollection Collection => field ??= new(scope, collection ?? entity.Document.Collection, isDeclared: collection is null);

    /// <summary>What deletes the matches of a filter in place of the server, if a base repository overrides that.</summary>
    public Func<BsonDocument, Call, ValueTask<long>>? Remover { get; set; }

    public bool HasListeners => scope.Runtime.Listeners.AnyFor(entity.Document);

    /// <summary>What every operation adds to its filter: the type of a subclass, and the query filters.</summary>
    public BsonDocument? Restriction(Call call) => entity.Filters.Count == 0 || call.IsUnfiltered
        ? entity.TypeFilter
        : Filters.And([entity.TypeFilter, .. entity.Filters.Select(filter => filter.Render(scope))]);

    public BsonDocument Restrict(BsonDocument filter, Call call) => Filters.And(filter, Restriction(call));

    /// <summary>The query, kept to what the caller may see whatever its collation.</summary>
    public Query Restrict(in Query query, Call call) => Restriction(call) is { } restriction
        ? query with { Filter = Filters.And(query.Filter, query.Options.Collation is null ? restriction : ExactText.Of(restriction)) }
        : query;

    public IReadOnlyList<IEntityListener<object>> ListenersOf(Type type) => scope.Runtime.Listeners.Resolve(type, scope.Services);
}
