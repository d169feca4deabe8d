using System.Reflection;
using System.Reflection.Emit;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Declared;

/// <summary>Declares a repository of one method at run time, so that each case can stand next to its JSON.</summary>
internal static class EmittedMethod
{
    /// <summary>Registers the method, whose parameters are the properties of an anonymous object, and gives a call of it.</summary>
    public static Func<object[], object> Register<TEntity>(
        IMongoDatabase database, Action<MongoRepositoriesBuilder> configure, Attribute[] attributes, Type result, object arguments,
        string name)
        where TEntity : class
    {
        var type = AssemblyBuilder.DefineDynamicAssembly(new($"Declared{Guid.NewGuid():N}"), AssemblyBuilderAccess.Run)
            .DefineDynamicModule("Declared")
            .DefineType("IOrders", TypeAttributes.Public | TypeAttributes.Interface | TypeAttributes.Abstract);
        type.AddInterfaceImplementation(typeof(IRepository<TEntity, string>));
        var parameters = arguments?.GetType().GetProperties() ?? [];
        var method = type.DefineMethod(
            name,
            MethodAttributes.Public | MethodAttributes.Abstract | MethodAttributes.Virtual | MethodAttributes.NewSlot,
            result,
            [.. parameters.Select(parameter => parameter.PropertyType)]);
        foreach (var (index, parameter) in parameters.Index())
        {
            method.DefineParameter(index + 1, ParameterAttributes.None, parameter.Name);
        }

        Array.ForEach(attributes, attribute => method.SetCustomAttribute(BuilderFor(attribute)));
        var declared = type.CreateType();
        var repository = typeof(MongoRepositoryFactory).GetMethod(nameof(MongoRepositoryFactory.Create)).MakeGenericMethod(declared)
            .Invoke(new MongoRepositoryFactory(database, configure), BindingFlags.DoNotWrapExceptions, null, [], null);
        return values => declared.GetMethod(name).Invoke(repository, BindingFlags.DoNotWrapExceptions, null, values, null);
    }

    public static object[] ValuesOf(object arguments) =>
        [.. arguments?.GetType().GetProperties().Select(property => property.GetValue(arguments)) ?? []];

    private static CustomAttributeBuilder BuilderFor(Attribute attribute)
    {
        var properties = attribute.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly);
        PropertyInfo[] named = [.. properties.Where(property => property.CanWrite)];
        return new(
            attribute.GetType().GetConstructors()[0],
            [.. properties.Except(named).Select(property => property.GetValue(attribute))],
            named,
            [.. named.Select(property => property.GetValue(attribute))]);
    }
}
