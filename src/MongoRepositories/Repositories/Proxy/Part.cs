using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.Errors;
using MongoRepositories.Execution;

namespace MongoRepositories.Repositories;

/// <summary>A class that is created for each resolved repository: its base, a fragment or an interceptor.</summary>
internal sealed class Part(Type type)
{
    // These come from the repository, so that they are on its database; all else comes from the container.
    private readonly Type[] _given =
        [.. ParametersOf(type).Where(one => one == typeof(IMongoTemplate) || one == typeof(IMongoTransactions) || IsContext(one))];

    public Type Type => type;

    private ObjectFactory Factory => field ??= ActivatorUtilities.CreateFactory(type, _given);

    public static IEnumerable<Type> ParametersOf(Type type) => type.GetConstructors()
        .MaxBy(constructor => (constructor.IsDefined(typeof(ActivatorUtilitiesConstructorAttribute)), constructor.GetParameters().Length))?
        .GetParameters().Select(parameter => parameter.ParameterType) ?? [];

    public static bool IsContext(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(RepositoryContext<,>);

    public string? Problem(Type context) =>
        type.IsAbstract || type.GetConstructors().Length == 0
            ? $"{type.Display()} cannot be created. Make it a class that is not abstract, with a public constructor."
        : type.GetConstructors() is { Length: > 1 } several
            && !several.Any(one => one.IsDefined(typeof(ActivatorUtilitiesConstructorAttribute)))
            ? $"{type.Display()} has several public constructors. Mark one [ActivatorUtilitiesConstructor]."
        : _given.FirstOrDefault(given => IsContext(given) && given != context) is { } other
            ? $"{type.Display()} takes a {other.Display()}, but this repository has a {context.Display()}. Make them the same."
        : null;

    public object Create(RepositoryInstance repository)
    {
        var scope = repository.Store.Scope;
        var arguments = new object[_given.Length];
        for (var index = 0; index < arguments.Length; index++)
        {
            arguments[index] = _given[index] == typeof(IMongoTemplate) ? new MongoTemplate(scope)
                : _given[index] == typeof(IMongoTransactions) ? new MongoTransactions(scope.Database.Client)
                : repository.Context;
        }

        var created = Factory(scope.Services, arguments);
        if (created is IDisposable or IAsyncDisposable && scope.Services.GetService<OwnedPart>() is { } owner)
        {
            owner.Part = created;
        }

        return created;
    }
}

/// <summary>A transient service through which the container disposes a part that it did not create.</summary>
internal sealed class OwnedPart : IDisposable, IAsyncDisposable
{
    public object? Part { get; set; }

    public void Dispose()
    {
        if (Part is IDisposable disposable)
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
        if (Part is IAsyncDisposable disposable)
        {
            return disposable.DisposeAsync();
        }

        (Part as IDisposable)?.Dispose();
        return default;
    }
}
