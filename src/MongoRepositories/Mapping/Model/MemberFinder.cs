using System.Reflection;
using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>A member that is to be stored, before it has a name and a codec.</summary>
internal sealed record FoundMember(MemberInfo Member, MemberInfo Storage, List<Attribute> Attributes, BsonMemberMap? DriverMap)
{
    public string Name => Member.Name;
}

/// <summary>Decides which properties and fields of a type are stored.</summary>
internal sealed class MemberFinder(DocumentModel document)
{
    private readonly Annotations _annotations = document.Mapping.Annotations;
    private readonly BsonClassMap? _classMap = ClassMapOf(document);

    public List<FoundMember> Find()
    {
        if (document.Type.IsInterface)
        {
            return [];
        }

        // A member keeps the place that its first declaration has, and takes its last override.
        var found = Reflect.Lineage(document.Type).Reverse()
            .SelectMany(DeclaredBy)
            .GroupBy(member => member.Name)
            .Select(declarations => Consider([.. declarations]))
            .OfType<FoundMember>()
            .ToList();

        // A field that is stored in its own right is not stored again for the property that shows it.
        found.RemoveAll(
            one => one.Storage is FieldInfo && one.Member is PropertyInfo && found.Exists(other => other.Member == one.Storage));
        if (found.Count == 0 && document.Problems.Count == 0 && !document.IsConverted && HasOnlyHiddenState())
        {
            document.Refuse(null, "none of its fields would be stored. Add a converter with AddConverter, or mark them with [Field].");
        }

        var order = _classMap?.AllMemberMaps.ToList();
        return order is null ? found : [.. found.OrderBy(one => one.DriverMap is null ? int.MaxValue : order.IndexOf(one.DriverMap))];
    }

    public static bool IsLeftOut(IEnumerable<Attribute> attributes) =>
        attributes.FirstOrDefault(one =>
            one is TransientAttribute or BsonIgnoreAttribute or DomainEventsAttribute or FieldAttribute) is not (null or FieldAttribute);

    public static bool AsksToBeStored(Attribute attribute) =>
        (attribute.GetType().Assembly == typeof(IdAttribute).Assembly && attribute is not AcceptWarningAttribute)
        || attribute is BsonElementAttribute or BsonIdAttribute or BsonExtraElementsAttribute;

    private static BsonClassMap? ClassMapOf(DocumentModel document)
    {
        try
        {
            return document.Mapping.Conventions.FollowsDriver && !document.Type.IsInterface
                ? BsonClassMap.LookupClassMap(document.Type)
                : null;
        }
        catch (Exception error) when (error is BsonException or ArgumentException or InvalidOperationException or NotSupportedException)
        {
            throw new RepositoryDefinitionException([$"{document.Type.Display()}: the driver cannot map it. {error.Message}"]);
        }
    }

    private static IEnumerable<MemberInfo> DeclaredBy(Type owner) =>
    [
        .. owner.GetFields(Reflect.Declared)
            .Where(field => !field.IsDefined(typeof(CompilerGeneratedAttribute)))
            .OrderBy(field => field.MetadataToken),
        .. owner.GetProperties(Reflect.Declared)
            .Where(property => property.GetIndexParameters().Length == 0)
            .OrderBy(property => property.MetadataToken),
    ];

    private static bool IsPublic(MemberInfo member) =>
        member is FieldInfo { IsPublic: true } or PropertyInfo { GetMethod.IsPublic: true } or PropertyInfo { SetMethod.IsPublic: true };

    // An override is the member that it overrides. A property that hides another without a field of its own only presents it.
    private static bool HoldsAnotherValue(MemberInfo member) => member is not PropertyInfo property
        || (property.GetAccessors(nonPublic: true)[0].GetBaseDefinition().DeclaringType == property.DeclaringType
            && Reflect.BackingField(property) is not null);

    // Such a value, typical of another library's struct, would be stored as an empty document.
    private bool HasOnlyHiddenState() => !document.Type.IsAbstract
        && Reflect.MembersOf(document.Type).ToList() is var members
        && members.Exists(member => member is FieldInfo { IsPublic: false })
        && !members.Exists(member => IsLeftOut(_annotations.Of(document.Type, member)) && member is not MethodBase)
        && !members.OfType<ConstructorInfo>().SelectMany(one => one.GetParameters()).Any(one => IsLeftOut(one.GetCustomAttributes()));

    private void RefuseHidden(List<MemberInfo> declarations)
    {
        foreach (var hidden in declarations[..Math.Max(declarations.FindLastIndex(HoldsAnotherValue), 0)])
        {
            var attributes = _annotations.Of(hidden.DeclaringType!, hidden).ToList();
            if (!IsLeftOut(attributes) && (IsPublic(hidden) || attributes.Exists(AsksToBeStored)) && StorageOf([hidden]) is not null)
            {
                document.Refuse(hidden.Name, $"it hides the member of {hidden.DeclaringType!.Display()}, whose value would be lost. "
                    + "Rename one, make it an override, or mark the hidden one [Transient].");
            }
        }
    }

    private FoundMember? Consider(List<MemberInfo> declarations)
    {
        RefuseHidden(declarations);
        var member = declarations[^1];
        var added = _annotations.AddedTo(document.Type, member).ToList();
        List<Attribute> declared = [.. _annotations.DeclaredOn(document.Type, member), .. OnParameters(document.Type, member)];
        if (added.Count > 0 && (IsLeftOut(added) || added.Exists(one => one is FieldAttribute))
            ? IsLeftOut(added)
            : declared.Exists(one => IsLeftOut([one])))
        {
            return null;
        }

        List<Attribute> attributes = [.. added, .. declared];
        var map = _classMap?.AllMemberMaps.LastOrDefault(one => one.MemberName == member.Name);
        var isAskedFor = map is not null || attributes.Exists(AsksToBeStored);
        if (!isAskedFor && (!IsPublic(member) || _classMap is not null))
        {
            return null;
        }

        var storage = StorageOf(declarations);
        var showsEvents = storage is FieldInfo && _annotations.Of(document.Type, storage).OfType<DomainEventsAttribute>().Any();
        if (showsEvents && !isAskedFor)
        {
            return null;
        }

        if (member is PropertyInfo { GetMethod: null } setter
            && (storage is not PropertyInfo || setter.SetMethod!.GetBaseDefinition() == setter.SetMethod))
        {
            document.Refuse(
                member.Name, "it has no getter, so it could be read from a document but never written. Add one, or mark it [Transient].");
        }
        else if (storage is null && isAskedFor && member is not PropertyInfo { GetMethod.IsAbstract: true })
        {
            document.Refuse(
                member.Name, "it is computed, so it would be written but could not be read back. Add a setter, or leave it unmapped.");
        }
        else if (storage is not null && Reflect.TypeOf(storage) is { IsByRefLike: true } or { IsPointer: true } or { IsByRef: true })
        {
            document.Refuse(member.Name, "a span, pointer or ref cannot be stored. Change its type, or mark it [Transient].");
        }
        else if (storage is not null)
        {
            return new(member, storage, attributes, map);
        }

        return null;
    }

    /// <summary>This library's attributes on the constructor parameters that have a member's name.</summary>
    public static IEnumerable<Attribute> OnParameters(Type type, MemberInfo member) =>
        AllOnParameters(type, member).Where(attribute => attribute.GetType().Assembly == typeof(IdAttribute).Assembly);

    public static IEnumerable<Attribute> AllOnParameters(Type type, MemberInfo member) => Reflect.Lineage(type)
        .SelectMany(owner => owner.GetConstructors(Reflect.Declared))
        .SelectMany(constructor => constructor.GetParameters())
        .Where(parameter => (member is PropertyInfo or FieldInfo { IsPublic: true })
            && member.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(parameter => parameter.GetCustomAttributes())
        .Distinct();

    private static MemberInfo? StorageOf(List<MemberInfo> declarations)
    {
        if (declarations[^1] is not PropertyInfo property)
        {
            return declarations[^1];
        }

        // An override may repeat only one of the two accessors.
        if (declarations.OfType<PropertyInfo>()
            .LastOrDefault(one => one is { CanRead: true, CanWrite: true } && one.PropertyType == property.PropertyType) is { } whole)
        {
            return whole;
        }

        var camel = NamingStyle.CamelCase.Apply(property.Name);
        return ((string[])[$"<{property.Name}>k__BackingField", $"<{property.Name}>i__Field", $"_{camel}", camel, $"<{camel}>P"])
            .Select(name => property.DeclaringType!.GetField(name, Reflect.Declared))
            .FirstOrDefault(field => field is not null && IsShownAs(field.FieldType, property.PropertyType));
    }

    // A list is often shown as a read-only wrapper or a copy.
    private static bool IsShownAs(Type field, Type property) =>
        field.IsAssignableTo(property) || (CollectionTypes.ItemOf(field) is { } item && item == CollectionTypes.ItemOf(property));
}
