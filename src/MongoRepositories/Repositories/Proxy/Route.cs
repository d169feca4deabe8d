using System.Collections;
using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Queries;

namespace MongoRepositories.Repositories;

/// <summary>Runs a call, and gives what the method returns, task and all.</summary>
internal delegate object? Implementation(RepositoryInstance repository, object?[] arguments);

/// <summary>One method of one repository: what implements it, and what runs around that.</summary>
internal sealed class Route(MethodSignature signature, Implementation implementation, IgnoredFilters ignored, bool isTransactional)
{
    public MethodSignature Signature => signature;

    /// <summary>Its query, if no code of the user's or the base repository's implements it.</summary>
    public MethodPlan? Plan { get; init; }

    private ReturnAdapter Returned => field ??= ReturnAdapter.Of(signature.Method.ReturnType);

    public object? Invoke(RepositoryInstance repository, object?[] arguments)
    {
        if (repository.Scope is not { Runtime.Metrics.IsObserved: true, Handle.DryRun: null })
        {
            return Run(repository, arguments);
        }

        var method = signature.Method;
        if (!IsStream(method))
        {
            return Returned.Run(
                (route: this, repository, arguments), static call => call.route.ObserveAsync(call.repository, call.arguments));
        }

        return Run(repository, arguments) is { } stream
            ? Reflect.Create<object>(typeof(ObservedStream<>), method.ReturnType.GenericTypeArguments, stream, repository, method.Name)
            : null;
    }

    private object? Run(RepositoryInstance repository, object?[] arguments) => repository.Interceptors.Count == 0 && !isTransactional
        ? Call(repository, arguments)
        : Returned.Run((route: this, repository, arguments), static call => call.route.InterceptAsync(call.repository, call.arguments));

    private async ValueTask<object?> ObserveAsync(RepositoryInstance repository, object?[] arguments)
    {
        using var call = new ObservedCall(repository, signature.Method.Name);
        return await call.RunAsync(() => Returned.AwaitAsync(Run(repository, arguments))).ConfigureAwait(false);
    }

    private async ValueTask<object?> InterceptAsync(RepositoryInstance repository, object?[] arguments)
    {
        var (call, blocks) = (new RepositoryCall(repository.Definition.Interface, signature.Method, arguments.AsReadOnly()), Blocking.IsOn);
        var result = await ProceedAsync(0).ConfigureAwait(false);
        var type = Returned.Result;
        if (type == typeof(void))
        {
            return null;
        }

        var fits = result is null ? !type.IsValueType || Nullable.GetUnderlyingType(type) is not null : type.IsInstanceOfType(result);
        return fits ? result : throw new InvalidOperationException(
            $"{signature} gives {type.Display()}, but an interceptor returned {result?.GetType().Display() ?? "null"}. "
            + $"Return what proceed gives, or another {type.Display()}.");

        ValueTask<object?> ProceedAsync(int next) => next < repository.Interceptors.Count
            ? Blocking.Suspend(() => repository.Interceptors[next].InterceptAsync(call, () => ProceedAsync(next + 1)))
            : Blocking.Start(blocks, arguments, same => CallInTransactionAsync(repository, same));
    }

    private ValueTask<object?> CallInTransactionAsync(RepositoryInstance repository, object?[] arguments)
    {
        if (!isTransactional || repository.Scope.Handle.DryRun is not null)
        {
            return Returned.AwaitAsync(Call(repository, arguments));
        }

        var token = arguments.OfType<CancellationToken>().FirstOrDefault();
        return new(new MongoTransactions(repository.Scope.Handle)
            .RunAsync(_ => Returned.AwaitAsync(Call(repository, arguments)).AsTask(), token));
    }

    private object? Call(RepositoryInstance repository, object?[] arguments) =>
        ignored == IgnoredFilters.None ? implementation(repository, arguments) : CallUnfiltered(repository, arguments);

    // An asynchronous implementation has taken the setting with it by the time that it returns its task.
    private object? CallUnfiltered(RepositoryInstance repository, object?[] arguments)
    {
        var scope = repository.Scope;
        if (ignored.ProblemAmong(scope.Entities.Filters) is { } problem)
        {
            throw new InvalidOperationException($"{signature}: its [IgnoreQueryFilters] is wrong. {problem}");
        }

        var returned = Unfiltered(scope, ignored, () => implementation(repository, arguments));
        return Plan is null && returned is not (null or ICollection) && UnfilteredWrapper() is { } wrapper
            ? Reflect.Create<object>(wrapper, signature.Method.ReturnType.GenericTypeArguments, scope, ignored, returned)
            : returned;
    }

    private Type? UnfilteredWrapper() => IsStream(signature.Method) ? typeof(UnfilteredStream<>)
        : signature.Method.ReturnType is { IsGenericType: true } type && type.GetGenericTypeDefinition() == typeof(IEnumerable<>)
            ? typeof(UnfilteredSequence<>)
        : null;

    public static bool IsStream(MethodInfo method) =>
        method.ReturnType.IsGenericType && method.ReturnType.GetGenericTypeDefinition() == typeof(IAsyncEnumerable<>);

    private static T Unfiltered<T>(DatabaseScope scope, IgnoredFilters ignored, Func<T> work)
    {
        var was = scope.Ignored;
        scope.Ignored = was.And(ignored);
        try
        {
            return work();
        }
        finally
        {
            scope.Ignored = was;
        }
    }

    // The body of an iterator runs only when it is read, after the method has returned.
    private sealed class UnfilteredStream<T>(DatabaseScope scope, IgnoredFilters ignored, IAsyncEnumerable<T> stream) : IAsyncEnumerable<T>
    {
        public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
        {
            var items = stream.GetAsyncEnumerator(cancellationToken);
            await using (items.ConfigureAwait(false))
            {
                while (await Unfiltered(scope, ignored, items.MoveNextAsync).ConfigureAwait(false))
                {
                    yield return items.Current;
                }
            }
        }
    }

    private sealed class UnfilteredSequence<T>(DatabaseScope scope, IgnoredFilters ignored, IEnumerable<T> sequence) : IEnumerable<T>
    {
        public IEnumerator<T> GetEnumerator()
        {
            using var items = Unfiltered(scope, ignored, sequence.GetEnumerator);
            while (Unfiltered(scope, ignored, items.MoveNext))
            {
                yield return items.Current;
            }
        }

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
