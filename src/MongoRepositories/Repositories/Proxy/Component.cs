using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.Errors;

namespace MongoRepositories.Repositories;

/// <summary>A class that is created for each resolved repository: its base, a fragment or an interceptor. Or a migration.</summary>
internal sealed class Component(Type type)
{
    // These come from the repository, so that they are on its database, unless a key names another. All else comes from the container.
    private readonly Given[] _given =
    [
        .. ConstructorOf(type).Select(one => new Given(one.ParameterType, one.GetCustomAttribute<FromKeyedServicesAttribute>()?.Key))
            .Where(one => one.Type == typeof(IMongoTemplate) || one.Type == typeof(IMongoTransactions) || IsContext(one.Type)),
    ];

    public Type Type => type;

    private ObjectFactory Factory => field ??= ActivatorUtilities.CreateFactory(type, [.. _given.Select(one => one.Type)]);

    public static IEnumerable<Type> ParametersOf(Type type) => ConstructorOf(type).Select(parameter => parameter.ParameterType);

    public static bool IsContext(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(RepositoryContext<,>);

    public string? Problem(Type context) =>
        type.IsAbstract || type.GetConstructors().Length == 0
            ? $"{type.Display()} cannot be created. Make it a class that is not abstract, with a public constructor."
        : type.GetConstructors() is { Length: > 1 } several
            && !several.Any(one => one.IsDefined(typeof(ActivatorUtilitiesConstructorAttribute)))
            ? $"{type.Display()} has several public constructors. Mark one [ActivatorUtilitiesConstructor]."
        : _given.Select(one => one.Type).FirstOrDefault(given => IsContext(given) && given != context) is { } other
            ? $"{type.Display()} takes a {other.Display()}, but this repository has a {context.Display()}. Make them the same."
        : null;

    public object Create(RepositoryInstance repository) => Create(repository.Scope, repository);

    /// <param name="scope">Has the database and the services.</param>
    /// <param name="repository">Null for a migration, which cannot take a context.</param>
    public object Create(DatabaseScope scope, RepositoryInstance? repository)
    {
        var arguments = new object[_given.Length];
        for (var index = 0; index < arguments.Length; index++)
        {
            var (given, key) = _given[index];
            arguments[index] = key is not null ? scope.Services.GetRequiredKeyedService(given, key)
                : given == typeof(IMongoTemplate) ? new MongoTemplate(scope)
                : given == typeof(IMongoTransactions) ? new MongoTransactions(scope.Handle)
                : repository!.Context;
        }

        var created = Factory(scope.Services, arguments);
        if (created is IDisposable or IAsyncDisposable && scope.Services.GetService<OwnedComponent>() is { } owner)
        {
            owner.Component = created;
        }

        return created;
    }

    private static ParameterInfo[] ConstructorOf(Type type) => type.GetConstructors() is [var only]
        ? only.GetParameters()
        : type.GetConstructors()
            .MaxBy(one => (one.IsDefined(typeof(ActivatorUtilitiesConstructorAttribute)), one.GetParameters().Length))?
            .GetParameters() ?? [];

    private sealed record Given(Type Type, object? Key);
}

/// <summary>A transient service through which the container disposes a part that it did not create.</summary>
internal sealed class OwnedComponent : IDisposable, IAsyncDisposable
{
    public object? Component { get; set; }

    public void Dispose()
    {
        if (Component is IDisposable disposable)
        {
            disposable.Dispose();
        }
        else
        {
            Blocking.Run(() => DisposeAsync().AsTask());
        }
    }

    public ValueTask DisposeAsync()
    {
        if (Component is IAsyncDisposable disposable)
        {
            return disposable.DisposeAsync();
        }

        (Component as IDisposable)?.Dispose();
        return default;
    }
}
