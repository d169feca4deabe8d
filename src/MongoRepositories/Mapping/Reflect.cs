using System.Linq.Expressions;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace MongoRepositories.Mapping;

/// <summary>Reflection that the mapping and the proxy share.</summary>
internal static class Reflect
{
    public const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private delegate void FieldSetter<TOwner, TValue>(ref TOwner owner, TValue value);

    /// <summary>The type and its bases, itself first. For an interface, the bases are the interfaces that it extends.</summary>
    public static IEnumerable<Type> Lineage(Type type) =>
        type.IsInterface ? [type, .. type.GetInterfaces()]
        : type.BaseType is { } parent && parent != typeof(object) && parent != typeof(ValueType) ? [type, .. Lineage(parent)]
        : [type];

    /// <summary>Every instance member, private ones of base classes too, those of the type itself first.</summary>
    public static IEnumerable<MemberInfo> MembersOf(Type type) => Lineage(type).SelectMany(owner => owner.GetMembers(Declared));

    public static Type TypeOf(MemberInfo member) =>
        (member as PropertyInfo)?.PropertyType ?? (member as FieldInfo)?.FieldType ?? ((MethodInfo)member).ReturnType;

    /// <summary>A type without its <c>?</c>, and for a struct also with it.</summary>
    public static Type[] PlainAndNullable(Type type)
    {
        var plain = Nullable.GetUnderlyingType(type) ?? type;
        return plain.IsValueType ? [plain, typeof(Nullable<>).MakeGenericType(plain)] : [plain];
    }

    /// <summary>The field that the compiler made for a property, if it made one.</summary>
    public static FieldInfo? BackingField(PropertyInfo property) =>
        property.DeclaringType!.GetField($"<{property.Name}>k__BackingField", Declared);

    public static bool IsFramework(Type type) =>
        type.Namespace?.Split('.')[0] == "System" && type.Assembly.FullName?.StartsWith("System.", StringComparison.Ordinal) == true;

    /// <summary>The types of an assembly, less any whose dependencies are missing.</summary>
    public static IEnumerable<Type> TypesOf(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException partial)
        {
            return partial.Types.OfType<Type>();
        }
    }

    /// <summary>Whether C# lets the member be assigned after construction.</summary>
    public static bool IsMutable(MemberInfo member) => member is FieldInfo { IsInitOnly: false }
        || (member is PropertyInfo { SetMethod: { } setter }
            && !setter.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit)));

    /// <summary>Creates an instance of a generic class, for type arguments that are known only at run time.</summary>
    public static T Create<T>(Type definition, Type[] typeArguments, params object?[] arguments)
    {
        var constructors = definition.MakeGenericType(typeArguments).GetConstructors();
        var constructor = constructors.Single(one => one.GetParameters().Length == arguments.Length);

        // An invoker that is used a second time, as Activator's would be, compiles code, which costs more than all the calls here.
        return (T)ConstructorInvoker.Create(constructor).Invoke(arguments.AsSpan());
    }

    public static Func<object, object?> Getter(MemberInfo member)
    {
        var owner = Expression.Parameter(typeof(object));
        var value = Expression.MakeMemberAccess(Expression.Convert(owner, member.DeclaringType!), member);
        return Expression.Lambda<Func<object, object?>>(Expression.Convert(value, typeof(object)), owner).Compile();
    }

    public static Expression Assign(Expression owner, MemberInfo member, Expression value)
    {
        if (member is not FieldInfo { IsInitOnly: true } field)
        {
            return Expression.Assign(Expression.MakeMemberAccess(owner, member), value);
        }

        // Expression trees refuse to assign a read-only field, which is what stands behind a get-only property.
        var method = new DynamicMethod(
            field.Name, typeof(void), [owner.Type.MakeByRefType(), field.FieldType], field.Module, skipVisibility: true);
        var il = method.GetILGenerator();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(owner.Type.IsValueType ? OpCodes.Nop : OpCodes.Ldind_Ref);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Stfld, field);
        il.Emit(OpCodes.Ret);
        var setter = method.CreateDelegate(typeof(FieldSetter<,>).MakeGenericType(owner.Type, field.FieldType));
        return Expression.Invoke(Expression.Constant(setter), owner, value);
    }
}
