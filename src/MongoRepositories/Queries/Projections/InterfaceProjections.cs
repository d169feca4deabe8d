using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using Castle.DynamicProxy;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Generates the plain class behind a projection interface, so its default members run and any serializer can show it.</summary>
internal static class InterfaceProjections
{
    private const MethodAttributes Accessor =
        MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.SpecialName | MethodAttributes.HideBySig;

    private const BindingFlags AnyMember = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    // Generated types are never unloaded, so each interface gets one for the whole process.
    private static readonly ConcurrentDictionary<Type, Lazy<Type>> Classes = [];

    public static Type? ClassFor(Type view, Action<string> refuse)
    {
        var members = Reflect.Lineage(view).SelectMany(face => face.GetMembers(AnyMember)).ToList();
        var unimplemented = members.OfType<MethodInfo>()
            .Where(method => method.IsAbstract && !members.OfType<MethodInfo>().Any(other => GivesBody(other, method)))
            .ToList();
        var properties = members.OfType<PropertyInfo>()
            .Where(one => one.GetMethod is { IsPublic: true, IsStatic: false } getter && unimplemented.Contains(getter))
            .Where(one => one.GetIndexParameters().Length == 0)
            .ToList();
        var other = unimplemented.Except(properties.SelectMany(property => property.GetAccessors())).FirstOrDefault();
        var twice = properties.GroupBy(one => one.Name).FirstOrDefault(same => same.DistinctBy(one => one.PropertyType).Count() > 1);
        var problem = other is not null
            ? $"{view.Display()}.{other.Name} is no public property with a getter, so a projection cannot fill it. Give it a body."
            : twice is not null ? $"The projection {view.Display()} has two properties named {twice.Key}. Keep one."
            : !ProxyUtil.IsAccessible(view)
                ? $"The projection {view.Display()} cannot be implemented from outside. "
                    + "Make it public, or add [assembly: InternalsVisibleTo(\"DynamicProxyGenAssembly2\")]."
            : null;
        if (problem is not null)
        {
            refuse(problem);
            return null;
        }

        return Classes.GetOrAdd(view, _ => new(() => Generate(view, properties))).Value;
    }

    // An interface gives a body to a member of its base under the name "Base.Member". Reflection has no map for that.
    private static bool GivesBody(MethodInfo explicitly, MethodInfo method) =>
        explicitly is { IsAbstract: false, IsPrivate: true, IsVirtual: true }
        && explicitly.Name.EndsWith($".{method.Name}", StringComparison.Ordinal)
        && explicitly.ReturnType == method.ReturnType
        && explicitly.DeclaringType!.IsAssignableTo(method.DeclaringType);

    private static Type Generate(Type view, List<PropertyInfo> properties)
    {
        // It takes the name of Castle's assembly, which is the one that users have opened their internal types to.
        var isSigned = view.Assembly.GetName().GetPublicKey() is { Length: > 0 };
        var name = new AssemblyName(
            isSigned ? Castle.Core.Internal.InternalsVisible.ToDynamicProxyGenAssembly2 : ModuleScope.DEFAULT_ASSEMBLY_NAME);
        var module = AssemblyBuilder.DefineDynamicAssembly(name, AssemblyBuilderAccess.Run).DefineDynamicModule(view.Name);
        var type = module.DefineType(
            view.Name.Split('`')[0], TypeAttributes.Public | TypeAttributes.Sealed, typeof(object), [.. Reflect.Lineage(view)]);
        foreach (var same in properties.GroupBy(property => property.Name))
        {
            var valueType = same.First().PropertyType;
            var field = type.DefineField($"<{same.Key}>k__BackingField", valueType, FieldAttributes.Private);
            var property = type.DefineProperty(same.Key, PropertyAttributes.None, valueType, null);
            property.SetGetMethod(Define(type, $"get_{same.Key}", valueType, [], OpCodes.Ldfld, field));
            foreach (var setter in same.Select(one => one.SetMethod).OfType<MethodInfo>())
            {
                var modifiers = setter.ReturnParameter.GetRequiredCustomModifiers();
                var setterName = $"{setter.DeclaringType}.{setter.Name}";
                var body = Define(type, setterName, typeof(void), [valueType], OpCodes.Stfld, field, modifiers);
                type.DefineMethodOverride(body, setter);
            }

            if (same.Select(one => one.GetCustomAttribute<FieldAttribute>()).FirstOrDefault(one => one is not null) is { } named)
            {
                property.SetCustomAttribute(new CustomAttributeBuilder(typeof(FieldAttribute).GetConstructors()[0], [named.Name]));
            }
        }

        return type.CreateType();
    }

    private static MethodBuilder Define(
        TypeBuilder type, string name, Type result, Type[] parameters, OpCode access, FieldInfo field, Type[]? modifiers = null)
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
