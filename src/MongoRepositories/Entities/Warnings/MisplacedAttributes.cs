using System.Reflection;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds mapping attributes in places where the mapping does not look.</summary>
internal sealed class MisplacedAttributes(DocumentModel document)
{
    private readonly Annotations _annotations = document.Mapping.Annotations;

    public IEnumerable<Warning> Find() =>
        document.Type.IsAbstract ? [] : OnInterfaces().Concat(OnBackingFields()).Concat(OnUnstoredMembers()).Concat(WithoutEvents());

    private static bool IsForMapping(Attribute attribute) =>
        attribute.GetType().Assembly == typeof(BsonIdAttribute).Assembly || MemberFinder.AsksToBeStored(attribute);

    private IEnumerable<Warning> OnInterfaces() =>
        from face in document.Type.GetInterfaces()
        where !Reflect.IsFramework(face)
        from declared in face.GetMembers(Reflect.Declared)
        where declared is PropertyInfo or MethodInfo
        from attribute in declared.GetCustomAttributes()
        let meaning = DataAnnotations.Counterpart(attribute) ?? attribute
        where IsForMapping(meaning)
        let own = Reflect.MembersOf(document.Type).FirstOrDefault(member => member.Name.Split('.')[^1] == declared.Name)
        where !HasEffectOf(own, meaning)
        select Ignored(
            attribute,
            declared,
            $"a class does not inherit the attributes of an interface. Repeat it on {document.Type.Display()}.{declared.Name}.",
            own);

    private IEnumerable<Warning> OnBackingFields() =>
        from property in Reflect.MembersOf(document.Type).OfType<PropertyInfo>()
        from attribute in Reflect.BackingField(property)?.GetCustomAttributes() ?? []
        where IsForMapping(attribute) && !HasEffectOf(property, attribute)
        select Ignored(attribute, property, "it is on the property's hidden field. Remove 'field:' before it.");

    private IEnumerable<Warning> OnUnstoredMembers() =>
        from member in Reflect.MembersOf(document.Type).DistinctBy(member => member.Name)
        where member is PropertyInfo or FieldInfo && MemberFinder.IsLeftOut(_annotations.Of(document.Type, member))
        where Stored(member) is null
        // What Map leaves out overrules the member's own attributes on purpose.
        let declared = MemberFinder.IsLeftOut(member.GetCustomAttributes()) ? member.GetCustomAttributes(inherit: false) : []
        from attribute in declared.Cast<Attribute>().Concat(_annotations.AddedTo(document.Type, member))
        where attribute is IndexedAttribute or TextIndexedAttribute or GeoSpatialIndexedAttribute or ShardKeyAttribute or VersionAttribute
            or CreatedDateAttribute or CreatedByAttribute or LastModifiedDateAttribute or LastModifiedByAttribute or IdAttribute
            or SequenceAttribute
        select Ignored(attribute, member, "the member is not stored. Store it, or remove the attribute.");

    private IEnumerable<Warning> WithoutEvents() =>
        from method in Reflect.MembersOf(document.Type).OfType<MethodInfo>()
        from attribute in _annotations.Of(document.Type, method).OfType<AfterDomainEventsPublicationAttribute>()
        where EventSource.Of(document) is null
        select Ignored(attribute, method, "no member is marked [DomainEvents], so nothing is published. Mark the one that holds them.");

    private MemberModel? Stored(MemberInfo? member) => document.Members.FirstOrDefault(stored => stored.Name == member?.Name);

    private bool HasEffectOf(MemberInfo? member, Attribute attribute)
    {
        var stored = Stored(member);
        var own = stored?.Attributes ?? (member is null ? [] : _annotations.Of(document.Type, member));
        return own.Any(one => one.GetType() == attribute.GetType()) || attribute switch
        {
            TransientAttribute or BsonIgnoreAttribute => stored is null,
            IdAttribute or BsonIdAttribute => stored is { IsId: true },
            FieldAttribute field => stored is null || stored.IsId || stored.ElementName == field.Name,
            BsonElementAttribute element => stored is null || stored.ElementName == (element.ElementName ?? stored.ElementName),
            _ => false,
        };
    }

    private Warning Ignored(Attribute attribute, MemberInfo member, string reason, MemberInfo? implementation = null) => new(
        WarningKind.IgnoredAttribute,
        $"{attribute.GetType().AsAttribute()} on {member.DeclaringType!.Display()}.{member.Name} does nothing, as {reason}",
        [
            .. _annotations.Of(document.Type, member),
            .. implementation is null ? [] : _annotations.Of(document.Type, implementation),
            .. MemberFinder.OnParameters(document.Type, member),
            .. _annotations.WithInherited(document.Type),
        ]);
}
