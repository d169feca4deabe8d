using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Sends each <c>...Async</c> call of a repository or a template to the blocking member of the same name.</summary>
[SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
internal class BlockingProxy : DispatchProxy
{
    private object _target;

    public static T Over<T>(T target)
        where T : class
    {
        var proxy = Create<T, BlockingProxy>();
        (proxy as BlockingProxy)._target = target;
        return proxy;
    }

    protected override object Invoke(MethodInfo targetMethod, object[] args)
    {
        var isTemplate = targetMethod.DeclaringType == typeof(IMongoTemplate);

        // The blocking forms of these have other types, and tests of their own.
        var hasNoMatch = isTemplate && targetMethod.Name is "StreamAsync" or "WatchAsync" or "ExecuteAsync";
        if (hasNoMatch || !targetMethod.Name.EndsWith("Async", StringComparison.Ordinal))
        {
            return Call(targetMethod, _target, args);
        }

        var name = targetMethod.Name[..^"Async".Length];
        var types = TypesOf(targetMethod).Where(type => type != typeof(CancellationToken)).ToArray();
        var blocking = (isTemplate ? ExtensionFor(targetMethod, name, types) : targetMethod.DeclaringType.GetMethod(name, types))
            ?? throw new AssertionException($"{targetMethod} has no blocking form.");
        var result = isTemplate ? Call(blocking, null, [_target, .. args[..types.Length]]) : Call(blocking, _target, args[..types.Length]);
        return blocking.ReturnType == typeof(void)
            ? Task.CompletedTask
            : typeof(Task).GetMethod(nameof(Task.FromResult)).MakeGenericMethod(blocking.ReturnType).Invoke(null, [result]);
    }

    private static MethodInfo ExtensionFor(MethodInfo awaited, string name, Type[] types)
    {
        var generics = awaited.GetGenericArguments();
        return typeof(MongoTemplateExtensions).GetMethods()
            .Where(method => method.Name == name && method.GetGenericArguments().Length == generics.Length)
            .Select(method => generics.Length == 0 ? method : method.MakeGenericMethod(generics))
            .SingleOrDefault(method => TypesOf(method).Skip(1).SequenceEqual(types));
    }

    private static IEnumerable<Type> TypesOf(MethodInfo method) => method.GetParameters().Select(parameter => parameter.ParameterType);

    private static object Call(MethodInfo method, object target, object[] args) =>
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, null, args, null);
}
