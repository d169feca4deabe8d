using System.Reflection;
using System.Runtime.CompilerServices;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;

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
    private readonly BsonClassMap? _classMap =
        document.Mapping.Conventions.FollowsDriver && !document.Type.IsInterface ? BsonClassMap.LookupClassMap(document.Type) : null;

    public List<FoundMember> Find()
    {
        if (document.Type.IsInterface)
        {
            return [];
        }

        // A member keeps the place that its first declaration has, and takes its last override.
        var found = Reflect.Lineage(document.Type).Reverse()
            .SelectMany(owner => owner.GetFields(Reflect.Declared).OrderBy(field => field.MetadataToken).Concat<MemberInfo>(
                owner.GetProperties(Reflect.Declared).Where(property => property.GetIndexParameters().Length == 0).OrderBy(property => property.MetadataToken)))
            .Where(member => member is not FieldInfo || !member.IsDefined(typeof(CompilerGeneratedAttribute)))
            .GroupBy(member => member.Name)
            .Select(declarations => Consider([.. declarations]))
            .OfType<FoundMember>()
            .ToList();

        // A field that is stored in its own right is not stored again for the property that shows it.
        found.RemoveAll(one => one.Storage is FieldInfo && one.Member is PropertyInfo && found.Exists(other => other.Member == one.Storage));
        var order = _classMap?.AllMemberMaps.ToList();
        return order is null ? found : [.. found.OrderBy(one => one.DriverMap is null ? int.MaxValue : order.IndexOf(one.DriverMap))];
    }

    public static bool IsLeftOut(IEnumerable<Attribute> attributes) =>
        attributes.FirstOrDefault(one => one is TransientAttribute or BsonIgnoreAttribute or DomainEventsAttribute or FieldAttribute) is not (null or FieldAttribute);

    private FoundMember? Consider(List<MemberInfo> declarations)
    {
        var member = declarations[^1];
        var added = _annotations.AddedTo(document.Type, member).ToList();
        List<Attribute> declared = [.. Attribute.GetCustomAttributes(member), .. OnParameters(member)];
        if (added.Count > 0 && (IsLeftOut(added) || added.Exists(one => one is FieldAttribute))
            ? IsLeftOut(added)
            : declared.Exists(one => IsLeftOut([one])))
        {
            return null;
        }

        List<Attribute> attributes = [.. added, .. declared];
        var map = _classMap?.AllMemberMaps.LastOrDefault(one => one.MemberName == member.Name);
        var isAskedFor = map is not null || attributes.Exists(one => one.GetType().Assembly == typeof(IdAttribute).Assembly
            || one is BsonElementAttribute or BsonIdAttribute or BsonExtraElementsAttribute);
        var isPublic = member is FieldInfo { IsPublic: true } or PropertyInfo { GetMethod.IsPublic: true } or PropertyInfo { SetMethod.IsPublic: true };
        if (!isAskedFor && (!isPublic || _classMap is not null))
        {
            return null;
        }

        var storage = StorageOf(declarations);
        if (member is PropertyInfo { GetMethod: null } && storage is not PropertyInfo { GetMethod: not null })
        {
            document.Refuse(member.Name, "it has no getter, so it could be read from a document but never written. Add one, or mark it [Transient].");
        }
        else if (storage is null && isAskedFor && member is not PropertyInfo { GetMethod.IsAbstract: true })
        {
            document.Refuse(member.Name, "it is computed, so it would be written but could not be read back. Add a setter, or leave it unmapped.");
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

    private IEnumerable<Attribute> OnParameters(MemberInfo member) => Reflect.Lineage(document.Type)
        .SelectMany(owner => owner.GetConstructors(Reflect.Declared))
        .SelectMany(constructor => constructor.GetParameters())
        .Where(parameter => (member is PropertyInfo or FieldInfo { IsPublic: true }) && member.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(parameter => parameter.GetCustomAttributes())
        .Where(attribute => attribute.GetType().Assembly == typeof(IdAttribute).Assembly)
        .Distinct();

    private static MemberInfo? StorageOf(List<MemberInfo> declarations)
    {
        if (declarations[^1] is not PropertyInfo property)
        {
            return declarations[^1];
        }

        // An override may repeat only one of the two accessors.
        if (declarations.OfType<PropertyInfo>().LastOrDefault(one => one is { CanRead: true, CanWrite: true } && one.PropertyType == property.PropertyType) is { } whole)
        {
            return whole;
        }

        var camel = NamingStyle.CamelCase.Apply(property.Name);
        return ((string[])[$"<{property.Name}>k__BackingField", $"<{property.Name}>i__Field", $"_{camel}", camel, $"<{camel}>P"])
            .Select(name => property.DeclaringType!.GetField(name, Reflect.Declared))
            .FirstOrDefault(field => field is not null && field.FieldType.IsAssignableTo(property.PropertyType));
    }
}
