using System.Linq.Expressions;
using System.Reflection;
using MongoRepositories.Domain;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories;

/// <summary>Maps a class without attributes. What is said here wins over its attributes, and holds for its subclasses.</summary>
/// <typeparam name="T">The class.</typeparam>
public sealed partial class EntityBuilder<T>
{
    private readonly Annotations _annotations;

    internal EntityBuilder(Annotations annotations) => _annotations = annotations;

    /// <summary>As <see cref="DocumentAttribute"/>.</summary>
    public EntityBuilder<T> ToCollection(string name) =>
        Annotate(new DocumentAttribute(name ?? throw new ArgumentNullException(nameof(name))));

    /// <summary>As <see cref="DocumentAttribute"/> without a name: the class is an entity, in the collection of the convention.</summary>
    public EntityBuilder<T> ToCollection() => Annotate(new DocumentAttribute());

    /// <summary>As <see cref="TypeAliasAttribute"/>.</summary>
    public EntityBuilder<T> TypeAlias(string alias) => Annotate(new TypeAliasAttribute(alias));

    /// <summary>As <see cref="FieldAttribute"/>.</summary>
    public EntityBuilder<T> Field(Expression<Func<T, object?>> member, string name) => Annotate(member, new FieldAttribute(name));

    /// <summary>As <see cref="IdAttribute"/>.</summary>
    public EntityBuilder<T> Id(Expression<Func<T, object?>> member) => Annotate(member, new IdAttribute());

    /// <summary>As <see cref="TransientAttribute"/>.</summary>
    public EntityBuilder<T> Transient(Expression<Func<T, object?>> member) => Annotate(member, new TransientAttribute());

    /// <summary>As <see cref="FormerNameAttribute"/>. Call it once for each name.</summary>
    public EntityBuilder<T> FormerName(Expression<Func<T, object?>> member, string name) => Annotate(member, new FormerNameAttribute(name));

    /// <summary>As <see cref="DBRefAttribute"/>.</summary>
    public EntityBuilder<T> DBRef(Expression<Func<T, object?>> member) => Annotate(member, new DBRefAttribute());

    /// <summary>As <see cref="DocumentReferenceAttribute"/>.</summary>
    public EntityBuilder<T> DocumentReference(Expression<Func<T, object?>> member) => Annotate(member, new DocumentReferenceAttribute());

    /// <summary>As <see cref="AcceptWarningAttribute"/> on the class.</summary>
    public EntityBuilder<T> AcceptWarning(WarningKind kind) => Annotate(new AcceptWarningAttribute(kind));

    /// <summary>As <see cref="AcceptWarningAttribute"/> on a member.</summary>
    public EntityBuilder<T> AcceptWarning(Expression<Func<T, object?>> member, WarningKind kind) =>
        Annotate(member, new AcceptWarningAttribute(kind));

    /// <summary>The lambda for a member that is not public, for any call that takes one: <c>map.Id(map.Member("_key"))</c>.</summary>
    /// <param name="name">A field, a property, or a method without parameters that returns a value.</param>
    public Expression<Func<T, object?>> Member(string name)
    {
        var entity = Expression.Parameter(typeof(T), "entity");
        Expression value = MembersNamed(name).Find(IsReadable) switch
        {
            MethodInfo method => Expression.Call(entity, method),
            { } member => Expression.MakeMemberAccess(entity, member),
            null => throw new ArgumentException($"{typeof(T).Display()}.{name} gives no value. Name a field or a property.", nameof(name)),
        };
        return Expression.Lambda<Func<T, object?>>(Expression.Convert(value, typeof(object)), entity);

        static bool IsReadable(MemberInfo member) => member is FieldInfo or PropertyInfo { CanRead: true }
            || (member is MethodInfo method && method.ReturnType != typeof(void) && TakesNoArguments(method));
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
        ArgumentNullException.ThrowIfNull(attribute);
        _annotations.Add(typeof(T), MembersNamed(member)[0].Name, attribute);
        return this;
    }

    private static List<MemberInfo> MembersNamed(string member)
    {
        ArgumentNullException.ThrowIfNull(member);
        var named = Reflect.MembersOf(typeof(T)).Where(declared => declared.Name == member).ToList();
        return named.Count > 0 ? named : throw new ArgumentException(
            $"{typeof(T).Display()} has no member '{member}' of its own. Map a nested class with a Map call for that class.",
            nameof(member));
    }
}
