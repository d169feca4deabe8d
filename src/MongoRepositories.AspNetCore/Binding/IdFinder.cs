using System.Reflection;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore;

/// <summary>The method by which a repository finds an entity by its id.</summary>
internal sealed class IdFinder<T>(Type repository, MethodInfo method)
    where T : class
{
    private readonly MethodInvoker _invoker = MethodInvoker.Create(method);
    private readonly bool _takesToken = method.GetParameters().Length == 2;

    public Type Repository => repository;

    public Type IdType => method.GetParameters()[0].ParameterType;

    /// <summary>One for each repository that extends <see cref="ICrudRepository{T, TId}"/>, or else declares the method itself.</summary>
    public static List<IdFinder<T>> Among(List<ServiceDescriptor> services)
    {
        var builtIn = FindersOf(services, IsCrud);
        return builtIn.Count > 0 ? builtIn : FindersOf(services.Where(IsAddedByLibrary), _ => true);
    }

    public ValueTask<T?> FindAsync(IServiceProvider services, object id, CancellationToken token)
    {
        var target = services.GetRequiredService(repository);
        return (_takesToken ? _invoker.Invoke(target, id, token) : _invoker.Invoke(target, id)) switch
        {
            Task<T?> task => new(task),
            ValueTask<T?> task => task,
            var entity => new((T?)entity),
        };
    }

    private static List<IdFinder<T>> FindersOf(IEnumerable<ServiceDescriptor> services, Func<Type, bool> mayDeclare) =>
    [
        .. services.Select(service => service.ServiceType).Distinct().SelectMany(type => type.GetInterfaces().Append(type)
            .Where(mayDeclare).SelectMany(face => face.GetMethods()).Where(FindsById)
            .OrderBy(one => one.ReturnType == typeof(T)).ThenByDescending(one => one.GetParameters().Length)
            .Take(1).Select(one => new IdFinder<T>(type, one))),
    ];

    private static bool IsCrud(Type face) =>
        face.IsConstructedGenericType && face.GetGenericTypeDefinition() == typeof(ICrudRepository<,>);

    // An application's own service may have a FindById too, and is no repository for that.
    private static bool IsAddedByLibrary(ServiceDescriptor service) =>
        service.ImplementationFactory?.Method.Module == typeof(IRepository<,>).Module;

    private static bool FindsById(MethodInfo one) => one is { Name: "FindById" or "FindByIdAsync", IsStatic: false, IsGenericMethod: false }
        && (one.ReturnType == typeof(T) || one.ReturnType == typeof(Task<T>) || one.ReturnType == typeof(ValueTask<T>))
        && (one.GetParameters() is [_] || (one.GetParameters() is [_, var last] && last.ParameterType == typeof(CancellationToken)));
}
