using Castle.DynamicProxy;

namespace MongoRepositories.Repositories;

/// <summary>What stands behind one resolved repository.</summary>
internal sealed class RepositoryInstance : IInterceptor
{
    private readonly object?[] _fragments;
    private IRepositoryInterceptor[]? _interceptors;

    public RepositoryInstance(RepositoryDefinition definition, DatabaseScope scope)
    {
        Definition = definition;
        scope.Handle.Owner = definition.Name;
        Stores = new RepositoryStores(scope, definition.Entity);
        Context = definition.Binding.CreateContext(Stores);
        Base = definition.HasDefaultBase ? definition.Binding.CreateDefaultBase(Context) : definition.Base.Create(this);
        if (definition.OverridesDeletes)
        {
            definition.Binding.RouteDeletes(Base);
        }

        _fragments = definition.Fragments.Count == 0 ? [] : new object?[definition.Fragments.Count];
        Proxy = definition.CreateProxy(this);
    }

    public RepositoryDefinition Definition { get; }

    public RepositoryStores Stores { get; }

    public DatabaseScope Scope => Stores.Scope;

    public object Context { get; }

    public object Base { get; }

    public object Proxy { get; }

    // These and the fragments are made on first use, so that they can take repositories themselves.
    public IReadOnlyList<IRepositoryInterceptor> Interceptors => Definition.Interceptors.Count == 0
        ? []
        : _interceptors ?? LazyInitializer.EnsureInitialized(ref _interceptors, () => [.. Definition.Interceptors.Select(component =>
            (IRepositoryInterceptor)(Scope.Services.GetService(component.Type) ?? component.Create(this)))]);

    public object Fragment(int index)
    {
        if (Volatile.Read(ref _fragments[index]) is { } fragment)
        {
            return fragment;
        }

        lock (_fragments)
        {
            return _fragments[index] ??= Definition.Fragments[index].Component.Create(this);
        }
    }

    public void Intercept(IInvocation invocation) =>
        invocation.ReturnValue = Definition.RouteOf(invocation.Method).Invoke(this, invocation.Arguments);
}
