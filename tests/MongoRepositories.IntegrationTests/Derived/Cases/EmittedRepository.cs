using System.Reflection;
using System.Reflection.Emit;

namespace MongoRepositories.IntegrationTests.Derived.Cases;

/// <summary>A method to declare. Its parameters are named <c>p0</c>, <c>p1</c> and so on.</summary>
public sealed record MethodDeclaration(Type Result, string Name, IReadOnlyList<Type> Parameters);

/// <summary>A repository interface made at run time, for tests whose method names are data.</summary>
public sealed class EmittedRepository
{
    public const string InterfaceName = "IEmittedRepository";

    private const MethodAttributes InterfaceMethod = MethodAttributes.Public | MethodAttributes.Abstract | MethodAttributes.Virtual
        | MethodAttributes.HideBySig | MethodAttributes.NewSlot;

    private readonly Type _interface;

    public EmittedRepository(Type baseInterface, params IEnumerable<MethodDeclaration> methods)
    {
        var name = $"Emitted{Guid.NewGuid():N}";
        var type = AssemblyBuilder.DefineDynamicAssembly(new(name), AssemblyBuilderAccess.Run).DefineDynamicModule(name)
            .DefineType($"{name}.{InterfaceName}", TypeAttributes.Public | TypeAttributes.Interface | TypeAttributes.Abstract);
        type.AddInterfaceImplementation(baseInterface);
        foreach (var method in methods)
        {
            var builder = type.DefineMethod(method.Name, InterfaceMethod, method.Result, [.. method.Parameters]);
            for (var index = 0; index < method.Parameters.Count; index++)
            {
                builder.DefineParameter(index + 1, ParameterAttributes.None, $"p{index}");
            }
        }

        _interface = type.CreateType();
    }

    public object Create(MongoRepositoryFactory factory) =>
        Invoke(typeof(MongoRepositoryFactory).GetMethod(nameof(factory.Create)).MakeGenericMethod(_interface), factory, []);

    public object Call(object repository, MethodDeclaration method, object[] arguments) =>
        Invoke(_interface.GetMethod(method.Name, [.. method.Parameters]), repository, arguments);

    private static object Invoke(MethodInfo method, object target, object[] arguments) =>
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);
}
