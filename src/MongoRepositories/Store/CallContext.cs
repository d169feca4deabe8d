using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>
/// What holds for one call, however many commands it sends. The user's query filters, listeners and auditor are each asked for once,
/// and never while a command runs.
/// </summary>
internal sealed class CallContext(DatabaseScope scope, CommandRunner runner, bool isUnfiltered)
{
    // Most calls have one entity, and need no dictionary.
    private (EntityModel? Entity, BsonDocument? Filter) _firstRestriction;
    private Dictionary<EntityModel, BsonDocument?>? _otherRestrictions;

    public DatabaseScope Scope => scope;

    public CommandRunner Runner => runner;

    public IServiceProvider Services => scope.Services;

    public MappingModel Mapping => scope.Entities.Mapping;

    public CancellationToken Token => runner.Token;

    public Transaction? Transaction => runner.Transaction;

    public Auditor Auditor => field ??= new(scope.Services);

    public ListenerCalls Listeners => field ??= new(this);

    /// <summary>The store of another entity, such as a referenced one.</summary>
    public EntityStore StoreOf(Type entity) => new(this, scope.Entities.Entity(entity));

    /// <summary>A new call that ignores the same filters, for a stream or a LINQ query that is run later.</summary>
    public CallContext Later(CancellationToken token) => new(scope, new(scope.Handle, runner.Method, token), isUnfiltered);

    /// <summary>What every command on an entity adds to its filter: the type of a subclass, and the query filters.</summary>
    public BsonDocument? RestrictionOf(EntityModel entity)
    {
        if (entity.Filters.Count == 0 || isUnfiltered)
        {
            return entity.TypeFilter;
        }

        if (_firstRestriction.Entity is null)
        {
            _firstRestriction = (entity, Evaluate(entity));
        }

        if (_firstRestriction.Entity == entity)
        {
            return _firstRestriction.Filter;
        }

        return (_otherRestrictions ??= []).TryGetValue(entity, out var known) ? known : _otherRestrictions[entity] = Evaluate(entity);
    }

    private BsonDocument Evaluate(EntityModel entity) => Blocking.Suspend(() =>
        BsonFilter.And([entity.TypeFilter, .. entity.Filters.Select(filter => filter.Render(scope.Entities, scope.Services))]));
}
