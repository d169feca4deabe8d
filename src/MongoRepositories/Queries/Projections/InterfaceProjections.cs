using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using Castle.DynamicProxy;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Generates the plain class behind a projection interface, so that its default members run as written and any serializer can show it.</summary>
internal static class InterfaceProjections
{
    private const MethodAttributes Accessor = MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.SpecialName | MethodAttributes.HideBySig;

    // Generated types are never unloaded, so each interface gets one for the whole process.
    private static readonly ConcurrentDictionary<Type, Lazy<Type>> Classes = [];

    public static Type? ClassFor(Type view, Action<string> refuse)
    {
        var members = Reflect.Lineage(view).SelectMany(face => face.GetMembers(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static)).ToList();
        var properties = members.OfType<PropertyInfo>().Where(one => one.GetAccessors()[0] is { IsAbstract: true, IsStatic: false } && one.GetIndexParameters().Length == 0).ToList();
        var other = members.OfType<MethodInfo>().Except(properties.SelectMany(property => property.GetAccessors())).FirstOrDefault(method => method.IsAbstract);
        var problem = other is not null ? $"{view.Display()}.{other.Name} is no property, so a projection cannot fill it. Give it a body."
            : properties.GroupBy(one => one.Name).FirstOrDefault(same => same.DistinctBy(one => one.PropertyType).Count() > 1) is { } twice
                ? $"The projection {view.Display()} has two properties named {twice.Key}. Keep one."
            : !ProxyUtil.IsAccessible(view)
                ? $"The projection {view.Display()} cannot be implemented from outside. Make it public, or add [assembly: InternalsVisibleTo(\"DynamicProxyGenAssembly2\")]."
            : null;
        if (problem is not null)
        {
            refuse(problem);
            return null;
        }

        return Classes.GetOrAdd(view, _ => new(() => Generate(view, properties))).Value;
    }

    private static Type Generate(Type view, List<PropertyInfo> properties)
    {
        // It takes the name of Castle's assembly, which is the one that users have opened their internal types to.
        var isSigned = view.Assembly.GetName().GetPublicKey() is { Length: > 0 };
        var name = new AssemblyName(isSigned ? Castle.Core.Internal.InternalsVisible.ToDynamicProxyGenAssembly2 : ModuleScope.DEFAULT_ASSEMBLY_NAME);
        var module = AssemblyBuilder.DefineDynamicAssembly(name, AssemblyBuilderAccess.Run).DefineDynamicModule(view.Name);
        var type = module.DefineType(view.Name.Split('`')[0], TypeAttributes.Public | TypeAttributes.Sealed, typeof(object), [.. Reflect.Lineage(view)]);
        foreach (var same in properties.GroupBy(property => property.Name))
        {
            var valueType = same.First().PropertyType;
            var field = type.DefineField($"<{same.Key}>k__BackingField", valueType, FieldAttributes.Private);
            var property = type.DefineProperty(same.Key, PropertyAttributes.None, valueType, null);
            property.SetGetMethod(Define(type, $"get_{same.Key}", valueType, [], OpCodes.Ldfld, field));
            foreach (var setter in same.Select(one => one.SetMethod).OfType<MethodInfo>())
            {
                var modifiers = setter.ReturnParameter.GetRequiredCustomModifiers();
                type.DefineMethodOverride(Define(type, $"{setter.DeclaringType}.{setter.Name}", typeof(void), [valueType], OpCodes.Stfld, field, modifiers), setter);
            }

            if (same.Select(one => one.GetCustomAttribute<FieldAttribute>()).FirstOrDefault(one => one is not null) is { } named)
            {
                property.SetCustomAttribute(new CustomAttributeBuilder(typeof(FieldAttribute).GetConstructors()[0], [named.Name]));
            }
        }

        return type.CreateType();
    }

    private static MethodBuilder Define(TypeBuilder type, string name, Type result, Type[] parameters, OpCode access, FieldInfo field, Type[]? modifiers = null)
    {
        var method = type.DefineMethod(name, Accessor, CallingConventions.HasThis, result, modifiers, null, parameters, null, null);
        var il = method.GetILGenerator();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(parameters.Length == 0 ? OpCodes.Nop : OpCodes.Ldarg_1);
        il.Emit(access, field);
        il.Emit(OpCodes.Ret);
        return method;
    }
}
