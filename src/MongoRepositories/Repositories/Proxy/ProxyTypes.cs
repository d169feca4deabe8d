using System.Collections.Concurrent;
using System.Reflection;
using Castle.DynamicProxy;
using MongoRepositories.Mapping;

namespace MongoRepositories.Repositories;

internal delegate object ProxyFactory(RepositoryInstance instance);

/// <summary>The classes that implement repository interfaces. They are never unloaded, so an interface has one for the process.</summary>
internal static class ProxyTypes
{
    private static readonly ConcurrentDictionary<Type, Lazy<ProxyFactory>> Factories = [];

    public static ProxyFactory FactoryOf(Type repository, EntityBinding binding) =>
        Factories.GetOrAdd(repository, face => new(() => Generate(face, binding))).Value;

    private static ProxyFactory Generate(Type repository, EntityBinding binding)
    {
        // A builder searches all that it has made for each new class, so with a shared one every proxy would be slower than the last.
        var builder = new DefaultProxyBuilder();
        if (repository.IsAssignableTo(binding.BuiltInInterface) && !RedeclaresBuiltIn(repository, binding.ProxyBase))
        {
            var derived = builder.CreateClassProxyType(binding.ProxyBase, [repository], new ProxyGenerationOptions(new InterfacesOnly()));
            var createDerived = ConstructorOf(derived, typeof(RepositoryInstance));
            return instance => createDerived.Invoke(new IInterceptor[] { instance }, instance);
        }

        var whole = builder.CreateInterfaceProxyTypeWithoutTarget(repository, Type.EmptyTypes, ProxyGenerationOptions.Default);
        var createWhole = ConstructorOf(whole, typeof(object));
        return instance => createWhole.Invoke(new IInterceptor[] { instance }, null);
    }

    // In a derived class, the runtime would take such a method for the built-in member too, though each has a route of its own.
    private static bool RedeclaresBuiltIn(Type repository, Type proxyBase)
    {
        var builtInNames = proxyBase.GetMethods().Select(method => method.Name).ToHashSet();
        return Reflect.Lineage(repository)
            .Where(face => !face.IsAssignableFrom(proxyBase))
            .SelectMany(face => face.GetMethods(Reflect.Declared))
            .Any(method => builtInNames.Contains(method.Name));
    }

    private static ConstructorInvoker ConstructorOf(Type proxy, Type secondParameter) =>
        ConstructorInvoker.Create(proxy.GetConstructor([typeof(IInterceptor[]), secondParameter])!);

    private sealed class InterfacesOnly : AllMethodsHook
    {
        public override bool ShouldInterceptMethod(Type type, MethodInfo methodInfo) => type.IsInterface;
    }
}
