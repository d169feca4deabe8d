using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Repositories;

/// <summary>Finds and calls the code that implements an interface method.</summary>
internal static class Implementations
{
    /// <summary>The method of a class that implements an interface's method; null if the class has none of its own.</summary>
    public static MethodInfo? Declared(MethodInfo method, Type implementation)
    {
        if (!method.DeclaringType!.IsAssignableFrom(implementation))
        {
            return null;
        }

        var map = implementation.GetInterfaceMap(method.DeclaringType);
        return map.TargetMethods[Array.IndexOf(map.InterfaceMethods, method)] is { DeclaringType.IsInterface: false } target
            ? target
            : null;
    }

    /// <summary>
    /// A method with the same name and parameters, or else its asynchronous twin, which a method that returns a task prefers.
    /// A last CancellationToken may be left out.
    /// </summary>
    /// <param name="method">What is called.</param>
    /// <param name="candidates">What may implement it.</param>
    /// <param name="loosely">If none fits exactly, a parameter may be of a narrower type, and a count or a delete may give an int.</param>
    public static MethodInfo? Namesake(MethodInfo method, IEnumerable<MethodInfo> candidates, bool loosely = false) => candidates
        .Where(candidate => candidate.Name.StartsWith(method.Name, StringComparison.Ordinal))
        .Where(candidate => candidate.Name.AsSpan(method.Name.Length) is "" or "Async")
        .Where(candidate => candidate.GetGenericArguments().Length == method.GetGenericArguments().Length)
        .Where(candidate => Fits(candidate, method, loosely))
        .OrderBy(candidate => loosely && !Fits(candidate, method, loosely: false))
        .ThenBy(candidate => IsAwaitable(method) && !IsAwaitable(candidate))
        .ThenBy(candidate => candidate.Name.Length)
        .ThenBy(candidate => candidate.GetParameters().Length)
        .FirstOrDefault();

    public static Implementation Calling(MethodInfo target, Func<RepositoryInstance, object> owner)
    {
        var invoker = new Lazy<MethodInvoker>(() => MethodInvoker.Create(target));
        return (repository, arguments) => invoker.Value.Invoke(owner(repository), arguments.AsSpan());
    }

    /// <summary>Fits a namesake to a method: adds the token, and converts the task, and the collection or the number.</summary>
    public static Implementation Adapt(MethodInfo method, MethodInfo target, Implementation direct)
    {
        var code = target.GetParameters().Length == method.GetParameters().Length ? direct : AddingToken(direct);
        if (target.ReturnType == method.ReturnType)
        {
            // A blocking method may start asynchronous calls of its own, whatever has run before it.
            return IsAwaitable(target)
                ? code
                : (repository, arguments) => Blocking.IsOn ? Suspended(code, repository, arguments) : code(repository, arguments);
        }

        var (given, wanted) = (ReturnAdapter.Of(target.ReturnType), ReturnAdapter.Of(method.ReturnType));
        var isOutcome = ConvertsOutcome(target, method);
        var copy = isOutcome || wanted.Result == typeof(void) || wanted.Result.IsAssignableFrom(given.Result)
            ? null
            : Reflect.Create<ICollectionCopier>(
                typeof(CollectionCopier<>), [CollectionTypes.ItemOf(wanted.Result)!], wanted.Result, method.Name);
        return (repository, arguments) => wanted.Run((repository, arguments), async call =>
        {
            var result = await given.AwaitAsync(code(call.repository, call.arguments)).ConfigureAwait(false);
            return isOutcome ? Convert.ChangeType(result, wanted.Result, CultureInfo.InvariantCulture)
                : copy is not null && result is IEnumerable items ? copy.Copy(items, call.repository.Scope.Entities.Mapping)
                : result;
        });
    }

    /// <summary>Runs an interface's own body. Reflection would dispatch the call, and so end up in the proxy again.</summary>
    public static Implementation CallingBody(MethodInfo body)
    {
        var invoker = new Lazy<DynamicMethod>(() =>
        {
            Type[] parameters = [body.DeclaringType!, .. body.GetParameters().Select(parameter => parameter.ParameterType)];
            var direct = new DynamicMethod(body.Name, body.ReturnType, parameters, body.Module, skipVisibility: true);
            var il = direct.GetILGenerator();
            for (short index = 0; index < parameters.Length; index++)
            {
                il.Emit(OpCodes.Ldarg, index);
            }

            il.Emit(OpCodes.Call, body);
            il.Emit(OpCodes.Ret);
            return direct;
        });
        return (repository, arguments) =>
        {
            object?[] all = [repository.Proxy, .. arguments];
            var returned = invoker.Value.Invoke(null, BindingFlags.DoNotWrapExceptions, null, all, null);
            all.AsSpan(1).CopyTo(arguments);
            return returned;
        };
    }

    private static object? Suspended(Implementation code, RepositoryInstance repository, object?[] arguments) =>
        Blocking.Suspend(() => code(repository, arguments));

    private static Implementation AddingToken(Implementation direct) => (repository, arguments) =>
    {
        object?[] all = [.. arguments, CancellationToken.None];
        var returned = direct(repository, all);
        all.AsSpan(..^1).CopyTo(arguments);
        return returned;
    };

    private static bool IsAwaitable(MethodInfo method) => ReturnAdapter.ResultOf(method.ReturnType) != method.ReturnType;

    private static bool Fits(MethodInfo candidate, MethodInfo method, bool loosely) =>
        Takes(candidate, method, loosely) && (Gives(candidate, method) || (loosely && ConvertsOutcome(candidate, method)));

    private static bool ConvertsOutcome(MethodInfo candidate, MethodInfo method) => OutcomeResults.Converts(
        method.Name,
        new ReflectedType(ReturnAdapter.ResultOf(candidate.ReturnType)),
        new ReflectedType(ReturnAdapter.ResultOf(method.ReturnType)));

    private static bool Takes(MethodInfo candidate, MethodInfo method, bool loosely)
    {
        var (offered, passed) = (candidate.GetParameters(), method.GetParameters());
        var addsToken = offered.Length == passed.Length + 1 && offered[^1].ParameterType == typeof(CancellationToken);
        return (offered.Length == passed.Length || addsToken)
            && offered.Zip(passed).All(pair => Generics.AreAlike(pair.First.ParameterType, pair.Second.ParameterType)
                || (loosely && pair.First.ParameterType.IsAssignableFrom(pair.Second.ParameterType)));
    }

    private static bool Gives(MethodInfo candidate, MethodInfo method)
    {
        var (given, wanted) = (ReturnAdapter.ResultOf(candidate.ReturnType), ReturnAdapter.ResultOf(method.ReturnType));
        return wanted == typeof(void) || Generics.AreAlike(wanted, given) || (given != typeof(void) && wanted.IsAssignableFrom(given))
            || (CollectionResults.Contains(new ReflectedType(wanted)) && CollectionTypes.ItemOf(given) == CollectionTypes.ItemOf(wanted));
    }

    private interface ICollectionCopier
    {
        object Copy(IEnumerable items, MappingModel mapping);
    }

    private sealed class CollectionCopier<TItem>(Type collection, string method) : ICollectionCopier
    {
        private Func<List<TItem>, MappingModel, object> Build => field ??= ReferenceSets.ResultBuilder<TItem>(collection, method);

        public object Copy(IEnumerable items, MappingModel mapping) => Build([.. (IEnumerable<TItem>)items], mapping);
    }
}
