using System.Reflection;
using MongoRepositories.Mapping;

namespace MongoRepositories.Repositories;

/// <summary>Names a member of <see cref="IMongoRepository{T, TId}"/>. The types of two parameters tell its overloads apart.</summary>
internal readonly record struct BuiltInMember(string Name, Type? First, Type? Second)
{
    public MethodInfo In(Type builtInInterface) => Reflect.Lineage(builtInInterface).SelectMany(face => face.GetMethods()).Single(Is);

    private bool Is(MethodInfo method) => method.Name == Name && TypeAt(method, 0) == First && TypeAt(method, 1) == Second;

    private static Type? TypeAt(MethodInfo method, int position) => method.GetParameters().ElementAtOrDefault(position)?.ParameterType;
}
