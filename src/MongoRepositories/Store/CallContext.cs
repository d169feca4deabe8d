using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>
/// What holds for one call, however many commands it sends. The user's query filters, collection names, tenant, listeners and auditor
/// are each asked for once, and never while a command runs.
/// </summary>
internal sealed class CallContext(DatabaseScope scope, CommandRunner runner, IgnoredFilters ignored)
{
    // Most calls have one entity, and need no dictionary.
    private (EntityModel? Entity, Restriction? Restriction) _firstRestriction;
    private Dictionary<EntityModel, Restriction>? _otherRestrictions;
    private Dictionary<CollectionChoice, string>? _chosen;

    public DatabaseScope Scope => scope;

    public CommandRunner Runner => runner;

    public IServiceProvider Services => scope.Services;

    public MappingModel Mapping => scope.Entities.Mapping;

    public CancellationToken Token => runner.Token;

    public Transaction? Transaction => runner.Transaction;

    public Auditor Auditor => field ??= new(scope.Services);

    public CurrentTenant Tenant { get => field ??= new(scope.Services); private init; }

    public ListenerCalls Listeners => field ??= new(this);

    /// <summary>The store of another entity, such as a referenced one.</summary>
    public EntityStore StoreOf(Type entity) => new(this, scope.Entities.Entity(entity));

    /// <summary>Where a class is stored, for this call.</summary>
    public string CollectionOf(DocumentModel model)
    {
        if (model.CollectionChoice is not { } choice)
        {
            return model.Collection;
        }

        if (!(_chosen ??= []).TryGetValue(choice, out var name))
        {
            _chosen[choice] = name = Blocking.Suspend(scope.Services, choice.Ask);
            CallMetrics.RenameCollection(model.Collection, name);
        }

        return name;
    }

    /// <summary>A new call that ignores the same filters, for a stream or a LINQ query that is run later.</summary>
    public CallContext Later(CancellationToken token) => new(scope, new(scope.Handle, runner.Method, token), ignored);

    /// <summary>The same call with one more query filter off.</summary>
    public CallContext Ignoring(string filter) => new(scope, runner, ignored.And(IgnoredFilters.Named([filter]))) { Tenant = Tenant };

    /// <summary>Whether the query filter with this name is off.</summary>
    public bool Ignores(string? filter) => ignored.Contains(filter);

    /// <summary>What every command on an entity adds to its filter: the type of a subclass, and the query filters.</summary>
    public Restriction RestrictionOf(EntityModel entity)
    {
        if (_firstRestriction.Entity is null)
        {
            _firstRestriction = (entity, Evaluate(entity));
        }

        if (_firstRestriction.Entity == entity)
        {
            return _firstRestriction.Restriction!;
        }

        return (_otherRestrictions ??= []).TryGetValue(entity, out var known) ? known : _otherRestrictions[entity] = Evaluate(entity);
    }

    private Restriction Evaluate(EntityModel entity) => entity.HasQueryFilters
        ? new(entity.TypeFilter, Blocking.Suspend((call: this, entity), static asked => asked.call.QueryFiltersOf(asked.entity)))
        : entity.Keep(typeof(Restriction), static plain => new Restriction(plain.TypeFilter, []));

    private BsonDocument QueryFiltersOf(EntityModel entity)
    {
        const int BuiltIn = 2;
        var filters = new BsonDocument?[BuiltIn + entity.Filters.Count];
        filters[0] = entity.Tenant is not null && !Ignores(QueryFilterNames.Tenant) ? Tenant.FilterFor(entity) : null;
        filters[1] =
            entity.SoftDelete is { } mark && !Ignores(QueryFilterNames.SoftDelete) ? mark.Restrict(Flags.Unset(mark.Member)) : null;
        for (var index = 0; index < entity.Filters.Count; index++)
        {
            var bound = entity.Filters[index];
            filters[BuiltIn + index] = Ignores(bound.Filter.Name) ? null : bound.Render(scope.Entities, scope.Services);
        }

        return BsonFilter.And(filters);
    }
}
