using System.Linq.Expressions;
using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories;

public sealed partial class EntityBuilder<T>
{
    private const BindingFlags AnyAccess = BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>As <see cref="PersistenceConstructorAttribute"/>, on the constructor with these parameter types.</summary>
    public EntityBuilder<T> PersistenceConstructor(params Type[] parameterTypes) =>
        CreateWith(typeof(T).GetConstructor(BindingFlags.Instance | AnyAccess, parameterTypes) ?? throw new ArgumentException(
            $"{typeof(T).Display()} has no constructor ({ListOf(parameterTypes)}).", nameof(parameterTypes)));

    /// <summary>As <see cref="PersistenceConstructorAttribute"/>, on the static method with this name and these parameter types.</summary>
    public EntityBuilder<T> PersistenceConstructor(string factoryMethod, params Type[] parameterTypes)
    {
        var factory = typeof(T).GetMethod(factoryMethod, BindingFlags.Static | AnyAccess, parameterTypes);
        return factory?.ReturnType == typeof(T) ? CreateWith(factory) : throw new ArgumentException(
            $"{typeof(T).Display()} has no static method {factoryMethod}({ListOf(parameterTypes)}) that returns one.",
            nameof(factoryMethod));
    }

    /// <summary>As <see cref="FieldAttribute"/> on a parameter of a constructor or a factory method: which member feeds it.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="member">The member; null for none, as <see cref="TransientAttribute"/> on the parameter.</param>
    public EntityBuilder<T> Parameter(string name, Expression<Func<T, object?>>? member)
    {
        ArgumentNullException.ThrowIfNull(name);
        MethodBase[] creators = [.. typeof(T).GetConstructors(Reflect.Declared), .. typeof(T).GetMethods(BindingFlags.Static | AnyAccess)];
        if (!creators.SelectMany(creator => creator.GetParameters()).Any(parameter => parameter.Name == name))
        {
            throw new ArgumentException($"No constructor or factory of {typeof(T).Display()} has a parameter '{name}'.", nameof(name));
        }

        var source = member is null ? null : MembersNamed(MemberPaths.Of(member))[0].Name;
        _annotations.AddToParameter(typeof(T), name, source is null ? new TransientAttribute() : new FieldAttribute(source));
        return this;
    }

    private static string ListOf(Type[] types) => string.Join(", ", types.Select(Wording.Display));

    private EntityBuilder<T> CreateWith(MethodBase creator)
    {
        _annotations.Add(
            typeof(T), creator.Name, new PersistenceConstructorAttribute(), (_, member) => member.HasSameMetadataDefinitionAs(creator));
        return this;
    }
}
