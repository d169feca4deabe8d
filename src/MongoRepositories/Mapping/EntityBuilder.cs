using System.Linq.Expressions;
using System.Reflection;
using MongoRepositories.Domain;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories;

/// <summary>Maps a class that cannot be annotated. What is said here wins over its attributes, and holds for its subclasses.</summary>
/// <typeparam name="T">The class.</typeparam>
public sealed class EntityBuilder<T>
{
    private readonly Annotations _annotations;

    internal EntityBuilder(Annotations annotations) => _annotations = annotations;

    /// <summary>As <see cref="DocumentAttribute"/>.</summary>
    public EntityBuilder<T> ToCollection(string name) =>
        Annotate(new DocumentAttribute(name ?? throw new ArgumentNullException(nameof(name))));

    /// <summary>As <see cref="TypeAliasAttribute"/>.</summary>
    public EntityBuilder<T> TypeAlias(string alias) => Annotate(new TypeAliasAttribute(alias));

    /// <summary>As <see cref="FieldAttribute"/>.</summary>
    public EntityBuilder<T> Field(Expression<Func<T, object?>> member, string name) => Annotate(member, new FieldAttribute(name));

    /// <summary>As <see cref="IdAttribute"/>.</summary>
    public EntityBuilder<T> Id(Expression<Func<T, object?>> member) => Annotate(member, new IdAttribute());

    /// <summary>As <see cref="TransientAttribute"/>.</summary>
    public EntityBuilder<T> Transient(Expression<Func<T, object?>> member) => Annotate(member, new TransientAttribute());

    /// <summary>As <see cref="VersionAttribute"/>.</summary>
    public EntityBuilder<T> Version(Expression<Func<T, object?>> member) => Annotate(member, new VersionAttribute());

    /// <summary>As <see cref="PersistenceConstructorAttribute"/>, on the constructor with these parameter types.</summary>
    public EntityBuilder<T> PersistenceConstructor(params Type[] parameterTypes)
    {
        var constructor = typeof(T).GetConstructor(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic, parameterTypes)
            ?? throw new ArgumentException(
                $"{typeof(T).Display()} has no constructor ({string.Join(", ", parameterTypes.Select(Wording.Display))}).",
                nameof(parameterTypes));
        _annotations.Add(typeof(T), constructor.ToString(), new PersistenceConstructorAttribute());
        return this;
    }

    /// <summary>Acts as if the class had an attribute, of this library's or the driver's.</summary>
    public EntityBuilder<T> Annotate(Attribute attribute)
    {
        ArgumentNullException.ThrowIfNull(attribute);
        _annotations.Add(typeof(T), member: null, attribute);
        return this;
    }

    /// <summary>Acts as if a member had an attribute, of this library's or the driver's.</summary>
    public EntityBuilder<T> Annotate(Expression<Func<T, object?>> member, Attribute attribute) =>
        Annotate(MemberChain.PathOf(member), attribute);

    /// <summary>Acts as if the property, field or method of this name, public or not, had an attribute.</summary>
    public EntityBuilder<T> Annotate(string member, Attribute attribute)
    {
        ArgumentNullException.ThrowIfNull(member);
        ArgumentNullException.ThrowIfNull(attribute);
        if (!Reflect.MembersOf(typeof(T)).Any(declared => declared.Name == member))
        {
            throw new ArgumentException(
                $"{typeof(T).Display()} has no member '{member}' of its own. Map a nested class with a Map call for that class.",
                nameof(member));
        }

        _annotations.Add(typeof(T), member, attribute);
        return this;
    }
}
