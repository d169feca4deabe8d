using System.Collections;
using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Execution;
using MongoRepositories.Mapping;
using MongoRepositories.Queries;

namespace MongoRepositories.Repositories;

/// <summary>Answers a call with what the method returns, task and all.</summary>
internal delegate object? Answer(RepositoryInstance repository, object?[] arguments);

/// <summary>One method of one repository: who answers it, and what runs around that.</summary>
internal sealed class Route(MethodSignature signature, Answer answer, bool isUnfiltered, bool isTransactional)
{
    public MethodSignature Signature => signature;

    /// <summary>Its query, if no code of the user's or the base repository's answers it.</summary>
    public MethodPlan? Plan { get; init; }

    private Returns Returns => field ??= Returns.Of(signature.Method.ReturnType);

    public object? Invoke(RepositoryInstance repository, object?[] arguments)
    {
        if (repository.Store.Scope is not { Runtime.Metrics.IsObserved: true, DryRun: null })
        {
            return Run(repository, arguments);
        }

        var method = signature.Method;
        if (!IsStream(method))
        {
            return Returns.Run(
                (route: this, repository, arguments), static call => call.route.ObserveAsync(call.repository, call.arguments));
        }

        return Run(repository, arguments) is { } stream
            ? Reflect.Create<object>(typeof(ObservedStream<>), method.ReturnType.GenericTypeArguments, stream, repository, method.Name)
            : null;
    }

    private object? Run(RepositoryInstance repository, object?[] arguments) => repository.Interceptors.Count == 0 && !isTransactional
        ? Answer(repository, arguments)
        : Returns.Run((route: this, repository, arguments), static call => call.route.InterceptAsync(call.repository, call.arguments));

    private async ValueTask<object?> ObserveAsync(RepositoryInstance repository, object?[] arguments)
    {
        using var call = new ObservedCall(repository, signature.Method.Name);
        return await call.RunAsync(() => Returns.AwaitAsync(Run(repository, arguments))).ConfigureAwait(false);
    }

    private async ValueTask<object?> InterceptAsync(RepositoryInstance repository, object?[] arguments)
    {
        var call = new RepositoryCall(repository.Definition.Interface, signature.Method, arguments.AsReadOnly());
        var result = await ProceedAsync(0).ConfigureAwait(false);
        var type = Returns.Result;
        return type == typeof(void) ? null
            : (result is null ? !type.IsValueType || Nullable.GetUnderlyingType(type) is not null : type.IsInstanceOfType(result)) ? result
            : throw new InvalidOperationException(
                $"{signature} gives {type.Display()}, but an interceptor returned {result?.GetType().Display() ?? "null"}. "
                    + $"Return what proceed gives, or another {type.Display()}.");

        ValueTask<object?> ProceedAsync(int next) =>
            next < repository.Interceptors.Count ? repository.Interceptors[next].InterceptAsync(call, () => ProceedAsync(next + 1))
            : !isTransactional || repository.Store.Scope.DryRun is not null ? Returns.AwaitAsync(Answer(repository, arguments))
            : new(new MongoTransactions(repository.Store.Scope.Database.Client).RunAsync(
                _ => Returns.AwaitAsync(Answer(repository, arguments)).AsTask(), arguments.OfType<CancellationToken>().FirstOrDefault()));
    }

    private object? Answer(RepositoryInstance repository, object?[] arguments) =>
        isUnfiltered ? AnswerUnfiltered(repository, arguments) : answer(repository, arguments);

    // An asynchronous answer has taken the setting with it by the time that it returns its task.
    private object? AnswerUnfiltered(RepositoryInstance repository, object?[] arguments)
    {
        var scope = repository.Store.Scope;
        var returned = Unfiltered(scope, () => answer(repository, arguments));
        return Plan is null && returned is not (null or ICollection) && UnfilteredWrapper() is { } wrapper
            ? Reflect.Create<object>(wrapper, signature.Method.ReturnType.GenericTypeArguments, scope, returned)
            : returned;
    }

    private Type? UnfilteredWrapper() => IsStream(signature.Method) ? typeof(UnfilteredStream<>)
        : signature.Method.ReturnType is { IsGenericType: true } type && type.GetGenericTypeDefinition() == typeof(IEnumerable<>)
            ? typeof(UnfilteredSequence<>)
        : null;

    public static bool IsStream(MethodInfo method) =>
        method.ReturnType.IsGenericType && method.ReturnType.GetGenericTypeDefinition() == typeof(IAsyncEnumerable<>);

    private static T Unfiltered<T>(DataScope scope, Func<T> work)
    {
        var was = scope.IsUnfiltered;
        scope.IsUnfiltered = true;
        try
        {
            return work();
        }
        finally
        {
            scope.IsUnfiltered = was;
        }
    }

    // The body of an iterator runs only when it is read, after the method has returned.
    private sealed class UnfilteredStream<T>(DataScope scope, IAsyncEnumerable<T> stream) : IAsyncEnumerable<T>
    {
        public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
        {
            var items = stream.GetAsyncEnumerator(cancellationToken);
            await using (items.ConfigureAwait(false))
            {
                while (await Unfiltered(scope, items.MoveNextAsync).ConfigureAwait(false))
                {
                    yield return items.Current;
                }
            }
        }
    }

    private sealed class UnfilteredSequence<T>(DataScope scope, IEnumerable<T> sequence) : IEnumerable<T>
    {
        public IEnumerator<T> GetEnumerator()
        {
            using var items = Unfiltered(scope, sequence.GetEnumerator);
            while (Unfiltered(scope, items.MoveNext))
            {
                yield return items.Current;
            }
        }

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
