using System.Collections.Concurrent;
using System.Reflection;
using Castle.DynamicProxy;

namespace MongoRepositories.Repositories;

/// <summary>The classes that implement repository interfaces. They are never unloaded, so an interface has one for the process.</summary>
internal static class ProxyTypes
{
    private static readonly ConcurrentDictionary<Type, Lazy<ConstructorInvoker>> Constructors = [];

    /// <summary>The constructor, which takes the interceptors and a null target.</summary>
    public static ConstructorInvoker ConstructorOf(Type repository) =>
        Constructors.GetOrAdd(repository, static face => new(() => Generate(face))).Value;

    // A builder searches all that it has made for each new class, so with a shared one every proxy would be slower than the last.
    private static ConstructorInvoker Generate(Type repository)
    {
        var proxy = new DefaultProxyBuilder()
            .CreateInterfaceProxyTypeWithoutTarget(repository, Type.EmptyTypes, ProxyGenerationOptions.Default);
        return ConstructorInvoker.Create(proxy.GetConstructor([typeof(IInterceptor[]), typeof(object)])!);
    }
}
