using System.Reflection;
using MongoDB.Driver;

namespace MongoRepositories.Repositories;

/// <summary>The steps of building a repository that need its entity and id as type arguments.</summary>
internal abstract class EntityBinding
{
    public abstract Type ContextType { get; }

    public abstract Type DefaultBase { get; }

    public abstract Type BuiltInInterface { get; }

    public abstract Type ProxyBase { get; }

    public abstract object CreateContext(RepositoryStores stores);

    /// <summary>It needs no service, so no factory has to be compiled for it.</summary>
    public abstract object CreateDefaultBase(object context);

    public abstract bool OverridesDeletes(Type baseRepository);

    public abstract void RouteDeletes(object baseRepository);
}

internal sealed class EntityBinding<T, TId> : EntityBinding
    where T : class
{
    public override Type ContextType => typeof(RepositoryContext<T, TId>);

    public override Type DefaultBase => typeof(SimpleMongoRepository<T, TId>);

    public override Type BuiltInInterface => typeof(IMongoRepository<T, TId>);

    public override Type ProxyBase => typeof(BuiltInMembers<T, TId>);

    public override object CreateContext(RepositoryStores stores) => new RepositoryContext<T, TId>(stores);

    public override object CreateDefaultBase(object context) => new SimpleMongoRepository<T, TId>((RepositoryContext<T, TId>)context);

    public override bool OverridesDeletes(Type baseRepository) => DefaultBase != baseRepository
        .GetMethod(
            "DeleteWhereAsync", BindingFlags.Instance | BindingFlags.NonPublic, [typeof(FilterDefinition<T>), typeof(CancellationToken)])!
        .DeclaringType;

    public override void RouteDeletes(object baseRepository) =>
        ((SimpleMongoRepository<T, TId>)baseRepository).RouteDeletesThroughOverride();
}
