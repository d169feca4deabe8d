using System.Collections.Concurrent;
using System.Reflection;
using Castle.DynamicProxy;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Repositories;

/// <summary>A repository interface that has been checked, and the routes of its methods.</summary>
internal sealed class RepositoryDefinition
{
    private readonly ConcurrentDictionary<MethodInfo, Route> _routes = [];

    private RepositoryDefinition(
        Type repository, EntityModel entity, EntityBinding binding, Type baseRepository, Customizations custom, List<string> problems)
    {
        (Interface, Entity, Binding, Base) = (repository, entity, binding, new Component(baseRepository));
        IsPlain = !IsRepository(repository);
        Redeclarations = new(this);
        OverridesDeletes = !HasDefaultBase && binding.OverridesDeletes(baseRepository);
        Fragments = custom.FragmentsOf(repository, binding.ContextType, problems);
        Interceptors = custom.Interceptors;
        problems.AddRange(Fragments.Select(fragment => fragment.Component).Append(Base).Concat(Interceptors)
            .Select(component => component.Problem(binding.ContextType)).OfType<string>()
            .Select(problem => $"{repository.Display()}: {problem}"));

        var router = new Router(this, problems);
        router.CheckUnrouted();
        Redeclarations.CheckHidden(problems);
        ScannedFakes.Check(this, custom, problems);
        foreach (var method in InterfacesToCheck().SelectMany(face => face.GetMethods(Reflect.Declared))
            .Where(method => method is { IsVirtual: true, IsPrivate: false }))
        {
            if (router.RouteFor(method) is { } route)
            {
                _routes[method] = route;
            }
        }
    }

    public Type Interface { get; }

    public string Name => field ??= Interface.Display();

    /// <summary>It does not extend <see cref="IRepository{T, TId}"/>: its registration names its entity.</summary>
    public bool IsPlain { get; }

    public Redeclarations Redeclarations { get; }

    public EntityModel Entity { get; }

    public EntityBinding Binding { get; }

    public Component Base { get; }

    public bool HasDefaultBase => Base.Type == Binding.DefaultBase;

    public bool OverridesDeletes { get; }

    public IReadOnlyList<Fragment> Fragments { get; }

    public IReadOnlyList<Component> Interceptors { get; }

    /// <summary>The queries of its derived and declared methods.</summary>
    public IEnumerable<Queries.QueryBinder> Queries => _routes.Values.Select(route => route.Plan?.Binder).OfType<Queries.QueryBinder>();

    public ProxyFactory CreateProxy => field ??= ProxyTypes.FactoryOf(Interface, Binding);

    private ConcurrentDictionary<BuiltInMember, Route> BuiltInRoutes => field ??= [];

    public static bool IsRepository(Type type) =>
        type.GetInterfaces().Append(type).Any(face => face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IRepository<,>));

    /// <summary>Adds whatever is wrong to <paramref name="problems"/>. The result is usable only if there is nothing.</summary>
    public static RepositoryDefinition? Create(Type repository, EntityModels data, Customizations custom, List<string> problems)
    {
        var (name, marker) = (repository.Display(), custom.MarkerOf(repository));
        var entities = Reflect.Lineage(repository).Append(marker).OfType<Type>()
            .Where(face => face.IsGenericType && face.Assembly == typeof(RepositoryDefinition).Assembly)
            .Select(face => face.GenericTypeArguments[0]).Distinct().ToList();
        if (entities.Count > 1)
        {
            problems.Add($"{name} extends interfaces of {string.Join(" and ", entities.Select(Wording.Display))}. "
                + "A repository has one entity: declare an interface for each.");
            return null;
        }

        if (!repository.IsInterface || marker?.GenericTypeArguments is not [var entityType, var idType])
        {
            problems.Add($"{name} is not a repository. "
                + "Make it an interface that extends IMongoRepository<T, TId> or IRepository<T, TId>, for one entity. "
                + "Add an interface that extends neither with AddRepository<TRepository, T, TId>().");
            return null;
        }

        if (!ProxyUtil.IsAccessible(repository) || repository.GetInterfaces().Any(face => !ProxyUtil.IsAccessible(face)))
        {
            problems.Add($"{name}: the proxy cannot see it, or a type in its declaration. Make them public, or, if they are internal, "
                + "add [assembly: InternalsVisibleTo(\"DynamicProxyGenAssembly2\")].");
        }

        problems.AddRange(Reflect.Lineage(repository)
            .SelectMany(face => face.GetMethods(BindingFlags.Static | BindingFlags.Public)).Where(method => method.IsAbstract)
            .Select(method => $"{name}.{method.Name}: a proxy cannot implement a static abstract member. Give it a body, or remove it."));
        try
        {
            var entity = data.Entity(entityType);
            problems.AddRange(IdProblem(entity, idType) is { } wrongId ? [$"{name}: {wrongId}"] : []);
            var binding = Reflect.Create<EntityBinding>(typeof(EntityBinding<,>), [entityType, idType]);
            return new(repository, entity, binding, custom.BaseOf(repository, binding.DefaultBase, problems), custom, problems);
        }
        catch (RepositoryDefinitionException wrongEntity)
        {
            problems.AddRange(wrongEntity.Problems);
            return null;
        }
    }

    /// <summary>A generic method, and a built-in one that needed no check, gets its route when it is first called.</summary>
    public Route RouteOf(MethodInfo method)
    {
        if (_routes.TryGetValue(method, out var route))
        {
            return route;
        }

        List<string> problems = [];
        route = new Router(this, problems).RouteFor(method);
        RepositoryDefinitionException.ThrowIfAny(problems);
        return _routes.GetOrAdd(method, route!);
    }

    public Route RouteOf(BuiltInMember member) =>
        BuiltInRoutes.GetOrAdd(member, static (member, self) => self.RouteOf(member.In(self.Binding.BuiltInInterface)), this);

    public object Create(DatabaseScope scope) => new RepositoryInstance(this, scope).Proxy;

    private static string? IdProblem(EntityModel entity, Type declared) =>
        entity.Id is not { } id ? $"{entity.Type.Display()} has no id. Add a {declared.Display()} member named Id, or mark one [Id]."
        : (Nullable.GetUnderlyingType(id.Type) ?? id.Type) != (Nullable.GetUnderlyingType(declared) ?? declared)
            ? $"it declares the id as {declared.Display()}, but {entity.Type.Display()}.{id.Name} is {id.Type.Display()}. "
                + "Make them the same."
        : null;

    // Nothing can be wrong with a built-in member that no code of the user's takes part in, and most of them are never called.
    private List<Type> InterfacesToCheck()
    {
        var all = Reflect.Lineage(Interface).ToList();
        var own = all.FindAll(face => face.Assembly != typeof(RepositoryDefinition).Assembly || !face.IsAssignableFrom(Base.Type));
        var mayOverrideMembers = own.Exists(face => face.GetMethods(BindingFlags.Instance | BindingFlags.NonPublic).Length > 0);
        return HasDefaultBase && Fragments.Count == 0 && !mayOverrideMembers ? own : all;
    }
}
