using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>A type whose whole state is one simple value. The web package compiles this file too.</summary>
/// <param name="Type">The wrapper.</param>
/// <param name="Member">The public property or field that shows the value.</param>
/// <param name="Field">The field that holds the value.</param>
/// <param name="InitializedFlag">The field by which a type such as Vogen's tells its default from a real value.</param>
internal sealed record WrapperShape(Type Type, MemberInfo Member, FieldInfo Field, FieldInfo? InitializedFlag)
{
    private const BindingFlags AnyAccess = BindingFlags.Public | BindingFlags.NonPublic;

    public Type ValueType => Field.FieldType;

    /// <summary>The method or constructor that makes a wrapper of a value; null if there is none, and the field is set instead.</summary>
    public MethodBase? Factory =>
        Type.GetConstructor([ValueType]) ?? Method("From") ?? Method("Create")
        ?? (MethodBase?)Type.GetConstructor(AnyAccess | BindingFlags.Instance, [ValueType]);

    /// <summary>Vogen's own way to load a value, which also accepts the named instances that its validation refuses.</summary>
    public MethodBase? Loader => Method("__Deserialize") ?? Factory;

    public static WrapperShape? Of(Type type)
    {
        if (type.IsAbstract || type.IsEnum || IsSimple(type) || IsOfFramework(type) || type.IsAssignableTo(typeof(IEnumerable)))
        {
            return null;
        }

        // A base such as TypedId<Guid> only shares code. Any other makes the type one of several that a member may hold.
        var bases = BasesOf(type).ToList();
        if (!bases.TrueForAll(parent => parent is { IsAbstract: true, IsGenericType: true }))
        {
            return null;
        }

        var fields = bases.Prepend(type).SelectMany(owner => owner.GetFields(AnyAccess | BindingFlags.Instance | BindingFlags.DeclaredOnly))
            .Where(one => one.FieldType != typeof(System.Diagnostics.StackTrace))
            .ToList();
        var flag = fields.Find(one => one.Name == "_isInitialized" && one.FieldType == typeof(bool));
        if (fields.FindAll(one => one != flag) is not [var held] || !IsSimple(held.FieldType))
        {
            return null;
        }

        var shown = type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(one => one.PropertyType == held.FieldType && one.CanRead && one.GetIndexParameters().Length == 0)
            .ToList();
        var member = held.IsPublic
            ? (MemberInfo)held
            : shown.Find(one => IsNamedAfter(held, one)) ?? shown.Find(one => one.Name == "Value");
        return member is null ? null : new(type, member, held, flag);
    }

    /// <summary>Makes a wrapper, and lets the exception of its validation through.</summary>
    public object Wrap(object value)
    {
        switch (Factory)
        {
            case ConstructorInfo constructor:
                return constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, [value], null);
            case { } method:
                return method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [value], null)!;
            default:
                var wrapper = RuntimeHelpers.GetUninitializedObject(Type);
                Field.SetValue(wrapper, value);
                return wrapper;
        }
    }

    private static bool IsNamedAfter(FieldInfo held, PropertyInfo property) =>
        held.Name.StartsWith($"<{property.Name}>", StringComparison.OrdinalIgnoreCase)
        || held.Name.TrimStart('_').Equals(property.Name, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<Type> BasesOf(Type type) =>
        type.BaseType is { } parent && parent != typeof(object) && parent != typeof(ValueType) ? [parent, .. BasesOf(parent)] : [];

    private static bool IsOfFramework(Type type) => type.Namespace?.Split('.')[0] is "System" or "MongoDB";

    private static bool IsSimple(Type type) =>
        type.IsEnum || Type.GetTypeCode(type) is not (TypeCode.Object or TypeCode.DBNull)
        || type == typeof(Guid) || type == typeof(ObjectId) || type == typeof(Decimal128) || type == typeof(System.Numerics.BigInteger)
        || type == typeof(DateTimeOffset) || type == typeof(DateOnly) || type == typeof(TimeOnly) || type == typeof(TimeSpan)
        || type == typeof(Uri);

    private MethodInfo? Method(string name) =>
        Type.GetMethod(name, AnyAccess | BindingFlags.Static, [ValueType]) is { } method && method.ReturnType == Type ? method : null;
}
