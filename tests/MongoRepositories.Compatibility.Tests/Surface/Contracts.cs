using System.Reflection;

namespace MongoRepositories.Compatibility.Tests;

/// <summary>What programs rely on and the PublicAPI files do not show. Each fact is a line that starts with a type's name.</summary>
internal static class Contracts
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    /// <summary>What a program can convert the type to.</summary>
    public static IEnumerable<string> Bases(Type type) => BasesOf(type).Where(IsVisible).Select(parent => $"{type} is {parent}");

    /// <summary>What a program that implements the interface, or derives from the class, has to supply.</summary>
    public static IEnumerable<string> Demands(Type type)
    {
        var canBeDerivedFrom = type.IsInterface || type.GetConstructors(Declared).Any(one => one.IsPublic || one.IsFamily);
        if (!type.IsAbstract || !canBeDerivedFrom)
        {
            return [];
        }
        var inherited = BasesOf(type).Where(parent => parent.IsInterface == type.IsInterface && AbstractMethods(parent).Any());
        return
        [
            .. AbstractMethods(type).Select(method => $"{type} demands {method}"),
            .. inherited.Select(parent => $"{type} demands the members of {parent}"),
        ];
    }

    private static bool IsVisible(Type type) => (type.IsGenericType ? type.GetGenericTypeDefinition() : type).IsVisible;

    private static IEnumerable<MethodInfo> AbstractMethods(Type type) => type.GetMethods(Declared).Where(method => method.IsAbstract);

    private static List<Type> BasesOf(Type type)
    {
        // The interfaces that an enum has belong to the runtime.
        var bases = type.IsEnum ? [] : type.GetInterfaces().ToList();
        for (var parent = type.BaseType; parent is not null && parent != typeof(object); parent = parent.BaseType)
        {
            bases.Add(parent);
        }
        return bases;
    }
}
