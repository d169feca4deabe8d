using System.Linq.Expressions;
using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories;

public sealed partial class EntityBuilder<T>
{
    /// <summary>As <see cref="VersionAttribute"/>.</summary>
    public EntityBuilder<T> Version(Expression<Func<T, object?>> member) => Annotate(member, new VersionAttribute());

    /// <summary>As <see cref="CreatedDateAttribute"/>.</summary>
    public EntityBuilder<T> CreatedDate(Expression<Func<T, object?>> member) => Annotate(member, new CreatedDateAttribute());

    /// <summary>As <see cref="LastModifiedDateAttribute"/>.</summary>
    public EntityBuilder<T> LastModifiedDate(Expression<Func<T, object?>> member) => Annotate(member, new LastModifiedDateAttribute());

    /// <summary>As <see cref="CreatedByAttribute"/>.</summary>
    public EntityBuilder<T> CreatedBy(Expression<Func<T, object?>> member) => Annotate(member, new CreatedByAttribute());

    /// <summary>As <see cref="LastModifiedByAttribute"/>.</summary>
    public EntityBuilder<T> LastModifiedBy(Expression<Func<T, object?>> member) => Annotate(member, new LastModifiedByAttribute());

    /// <summary>As <see cref="SequenceAttribute"/>.</summary>
    public EntityBuilder<T> Sequence(Expression<Func<T, object?>> member, string? name = null) =>
        Annotate(member, new SequenceAttribute(name));

    /// <summary>As <see cref="TenantIdAttribute"/>.</summary>
    public EntityBuilder<T> TenantId(Expression<Func<T, object?>> member) => Annotate(member, new TenantIdAttribute());

    /// <summary>As <see cref="SoftDeleteAttribute"/>.</summary>
    public EntityBuilder<T> SoftDelete(Expression<Func<T, object?>> member) => Annotate(member, new SoftDeleteAttribute());

    /// <summary>As <see cref="ServerManagedAttribute"/>.</summary>
    public EntityBuilder<T> ServerManaged(Expression<Func<T, object?>> member) => Annotate(member, new ServerManagedAttribute());

    /// <summary>As <see cref="TrackChangesAttribute"/>.</summary>
    public EntityBuilder<T> TrackChanges() => Annotate(new TrackChangesAttribute());

    /// <summary>As <see cref="DomainEventsAttribute"/>, on a property, a field or a method without parameters.</summary>
    public EntityBuilder<T> DomainEvents(Expression<Func<T, object?>> member) =>
        MarkForEvents(MemberPaths.MethodOf(member) ?? MemberPaths.Of(member), new DomainEventsAttribute());

    /// <summary>As <see cref="AfterDomainEventsPublicationAttribute"/>.</summary>
    /// <param name="method">Such as <c>order => order.ClearEvents()</c>.</param>
    public EntityBuilder<T> AfterDomainEventsPublication(Expression<Action<T>> method) =>
        AfterDomainEventsPublication(MemberPaths.MethodOf(method) ?? throw new ArgumentException(
            $"'{method}' does not call a method of {typeof(T).Display()} without arguments. Write it like p => p.ClearEvents().",
            nameof(method)));

    /// <summary>As <see cref="AfterDomainEventsPublicationAttribute"/>, on the method of this name, public or not.</summary>
    public EntityBuilder<T> AfterDomainEventsPublication(string method) =>
        MarkForEvents(method, new AfterDomainEventsPublicationAttribute());

    private static bool TakesNoArguments(MemberInfo member) => member is not MethodBase method || method.GetParameters().Length == 0;

    // A class may keep its events out of sight by implementing an interface explicitly, and then that is the member which is meant.
    private EntityBuilder<T> MarkForEvents(string name, Attribute attribute)
    {
        if (!MembersNamed(name).Any(TakesNoArguments))
        {
            throw new ArgumentException($"{typeof(T).Display()}.{name} takes parameters. Use a method without any.", nameof(name));
        }

        _annotations.Add(typeof(T), name, attribute, (owner, member) => TakesNoArguments(member) && member.Name == NameIn(owner));
        return this;

        string NameIn(Type owner) => Reflect.MembersOf(owner).Select(member => member.Name)
            .FirstOrDefault(own => typeof(T).IsInterface && own.EndsWith($".{name}", StringComparison.Ordinal)) ?? name;
    }
}
