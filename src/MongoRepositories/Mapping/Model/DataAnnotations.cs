using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.Mapping;

/// <summary>What .NET's data annotations mean here. The library's and the driver's own attributes win over them.</summary>
internal static class DataAnnotations
{
    public static Attribute? Counterpart(Attribute attribute) => attribute switch
    {
        NotMappedAttribute => new TransientAttribute(),
        KeyAttribute => new IdAttribute(),
        TimestampAttribute => new VersionAttribute(),
        ColumnAttribute { Name: { } name } => new FieldAttribute(name),
        TableAttribute table => new DocumentAttribute(table.Name),
        _ => null,
    };

    /// <summary>Whether it says, in the words of another library, that a member is not to be stored.</summary>
    public static bool SaysUnstored(Attribute attribute) => attribute is NotMappedAttribute or NonSerializedAttribute;

    public static bool IsNamedForMongo(IEnumerable<Attribute> attributes) =>
        attributes.Any(one => one is FieldAttribute or BsonElementAttribute or IdAttribute or BsonIdAttribute);

    /// <summary>The attributes of a class, and after them what its data annotations stand for.</summary>
    public static IEnumerable<Attribute> Translate(Attribute[] declared) =>
        declared.Concat(declared.OfType<TableAttribute>().Select(Counterpart).OfType<Attribute>());

    /// <summary>The same for a member.</summary>
    public static IEnumerable<Attribute> Translate(Type owner, MemberInfo member, Attribute[] declared)
    {
        if (member is not (PropertyInfo or FieldInfo))
        {
            return declared;
        }

        var isNamed = IsNamedForMongo(declared.Concat(MemberFinder.OnParameters(owner, member)));
        var type = Reflect.TypeOf(member);
        var isNotMapped = declared.OfType<NotMappedAttribute>().Any()
            || (CollectionTypes.ItemOf(type) ?? type).IsDefined(typeof(NotMappedAttribute));
        if (isNotMapped && !isNamed)
        {
            return [.. declared, new TransientAttribute()];
        }

        // A name would stop a member called Id from being the id.
        var isIdByName = member.Name is "Id" or "id" or "ID" && !AnyMemberHas(owner, typeof(KeyAttribute));
        return declared.Concat(declared.Where(Applies).Select(Counterpart).OfType<Attribute>());

        bool Applies(Attribute attribute) => attribute switch
        {
            KeyAttribute => !AnyMemberHas(owner, typeof(IdAttribute)) && !AnyMemberHas(owner, typeof(BsonIdAttribute)),
            TimestampAttribute => !AnyMemberHas(owner, typeof(VersionAttribute)),
            ColumnAttribute => !isNamed && !isIdByName,
            _ => false,
        };
    }

    private static bool AnyMemberHas(Type owner, Type attribute) => Reflect.MembersOf(owner).Any(member =>
        member.IsDefined(attribute)
        || (member as ConstructorInfo)?.GetParameters().Any(parameter => parameter.IsDefined(attribute)) == true);
}
