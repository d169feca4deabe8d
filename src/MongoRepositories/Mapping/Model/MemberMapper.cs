using System.Reflection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Gives each stored member of a type its element name and its codec.</summary>
internal sealed class MemberMapper(DocumentModel document)
{
    private readonly MappingModel _mapping = document.Mapping;

    private MappingConventions Conventions => _mapping.Conventions;

    public List<MemberModel> Map()
    {
        RefuseClassAttributes();
        var found = new MemberFinder(document).Find().ConvertAll(WithDriverAttributes);
        var id = ChooseId(found);
        found.RemoveAll(member => document.IsConverted && member != id && !member.Attributes.Exists(MemberFinder.AsksToBeStored));
        var members = found.ConvertAll(member => Map(member, member == id));
        foreach (var same in members.GroupBy(member => member.ElementName).Where(same => same.Count() > 1))
        {
            var names = string.Join(" and ", same.Select(member => member.Name));
            document.Refuse(null, $"{names} are both stored as '{same.Key}'. Rename one with [Field].");
        }

        FormerNames.Check(document, members);
        return Conventions.FollowsDriver
            ? members
            : [.. members.OrderBy(member => !member.IsId).ThenBy(member => member.DriverMap?.Order ?? int.MaxValue)];
    }

    private MemberModel Map(FoundMember member, bool isId)
    {
        var name = isId ? ElementNames.Id : GivenName(member) ?? Conventions.FieldNaming.Apply(Plain(member));
        if (StoredNames.ProblemWithElement(name) is { } problem)
        {
            document.Refuse(member.Name, problem);
        }
        else if (name == Conventions.TypeMarkerField)
        {
            document.Refuse(
                member.Name, $"'{name}' is where the type marker goes. Rename it with [Field], or set TypeMarkerField in the conventions.");
        }

        var codec = RowVersionCodec.Suits(member) ? new RowVersionCodec() : CodecOf(member);
        var keepsForm = Conventions.FollowsDriver
            || member.Attributes.Exists(one => one is BsonRepresentationAttribute or BsonSerializerAttribute);
        return new MemberModel
        {
            Name = member.Name,
            Storage = member.Storage,
            ElementName = name,
            FormerNames = FormerNames.In(member.Attributes),
            Codec = isId && !keepsForm ? codec.AsId() : codec,
            Attributes = member.Attributes,
            WritesNull = WritesNull(member),
            DriverMap = member.DriverMap,
        };
    }

    // Left out, the null of a required member could not be read back, and that of one with a default value would read as that.
    // A text index refuses a document whose language is null.
    private bool WritesNull(FoundMember member) => member.DriverMap is not { IgnoreIfNull: true }
        && !member.Attributes.Exists(one => one is LanguageAttribute)
        && (Conventions.WriteNulls
            || member.DriverMap is { IsRequired: true } or { IsDefaultValueSpecified: true, DefaultValue: not null }
            || member.Attributes.Exists(one => one is BsonIgnoreIfNullAttribute { Value: false }));

    private string Plain(FoundMember member) =>
        Conventions.FieldNaming != NamingStyle.AsDeclared && member.Member is FieldInfo { IsPublic: false }
            && member.Name.TrimStart('_') is [_, ..] bare
            ? bare
            : member.Name;

    private static string? GivenName(FoundMember member) =>
        member.Attributes.OfType<FieldAttribute>().FirstOrDefault() is { } field ? field.Name ?? ""
        : member.Attributes.OfType<BsonElementAttribute>().FirstOrDefault()?.ElementName
            ?? (member.DriverMap?.ElementName is { } name && name != member.Name && name != ElementNames.Id ? name : null);

    private FoundMember? ChooseId(List<FoundMember> members)
    {
        var byName = !Conventions.FollowsDriver
            && !Reflect.Lineage(document.Type).SelectMany(_mapping.Annotations.Of).OfType<BsonNoIdAttribute>().Any();
        var best = members.GroupBy(Claim).Where(same => same.Key > 0).MaxBy(same => same.Key)?.ToList();
        if (best is { Count: > 1 })
        {
            document.Refuse(null, $"{string.Join(" and ", best.Select(member => member.Name))} are each marked as the id. Keep one.");
        }

        return best?[0];

        int Claim(FoundMember member) =>
            _mapping.Annotations.AddedTo(document.Type, member.Member).OfType<IdAttribute>().Any() ? 4
            : member.Attributes.Exists(one => one is IdAttribute or BsonIdAttribute) || GivenName(member) == ElementNames.Id ? 3
            : GivenName(member) is not null ? 0
            : member.DriverMap?.ElementName == ElementNames.Id ? 2
            : byName && member.Name is "Id" or "id" or "ID" or "_id" ? 1
            : 0;
    }

    private Codec CodecOf(FoundMember member)
    {
        var type = Reflect.TypeOf(member.Storage);
        if (member.DriverMap is { } map && map.ClassMap.ExtraElementsMemberMap == map)
        {
            // These go back as they came, whatever the converters say, and without the driver's wrappers around objects.
            return new MappingModel(new MappingOptions()).CodecFor(type);
        }

        var codec = _mapping.CodecFor(type);
        if (member.Attributes.Find(one => one is DBRefAttribute or DocumentReferenceAttribute) is { } reference)
        {
            return ReferenceTo(codec, reference is DBRefAttribute, member);
        }

        if (member.DriverMap?.GetSerializer() is not { } serializer || serializer.ValueType != type)
        {
            return codec;
        }

        // A class map that says nothing about a member leaves it to the conventions and converters.
        return !Conventions.FollowsDriver ? (ReferenceEquals(serializer, codec.Serializer) ? codec : SerializerCodecs.For(serializer))
            : ReferenceEquals(serializer, BsonSerializer.LookupSerializer(type)) ? codec
            : SerializerCodecs.For(serializer, _mapping);
    }

    private Codec ReferenceTo(Codec codec, bool isDbRef, FoundMember member)
    {
        var entity = codec is ICollectionCodec ? codec.Item! : codec;
        if (entity.Document is not { Type.IsValueType: false } target || document.Type.IsValueType)
        {
            document.Refuse(
                member.Name, "a reference must be a member of a class, and hold an entity or a collection of entities. Change its type.");
            return codec;
        }

        var single = Codec.Create(typeof(ReferenceCodec<>), [entity.Type], target, isDbRef);
        return codec is ICollectionCodec ? codec.WithItem(single) : single;
    }

    // The driver's attributes know how to change a member map, so they are given one of their own to change.
    private FoundMember WithDriverAttributes(FoundMember member)
    {
        var attributes = (member.DriverMap is null ? member.Attributes : _mapping.Annotations.AddedTo(document.Type, member.Member))
            .OfType<IBsonMemberMapAttribute>().Reverse().OrderBy(one => one is not BsonSerializerAttribute).ToList();
        if (attributes.Count == 0)
        {
            return member;
        }

        try
        {
            var target = member.DriverMap is null && Reflect.TypeOf(member.Storage) != Reflect.TypeOf(member.Member)
                ? member.Storage
                : member.Member;
            var map = new BsonClassMap(target.DeclaringType).MapMember(target);
            map.SetSerializer(member.DriverMap?.GetSerializer() ?? _mapping.CodecFor(map.MemberType).Serializer);
            map.SetElementName(member.DriverMap?.ElementName ?? member.Name);
            CopyRules(member.DriverMap, map);
            attributes.ForEach(attribute => attribute.Apply(map));
            return member with { DriverMap = map };
        }
        catch (Exception error)
            when (error is NotSupportedException or ArgumentException or InvalidOperationException or BsonException or InvalidCastException)
        {
            var names = string.Join(", ", attributes.Select(attribute => attribute.GetType().AsAttribute()));
            var type = Reflect.TypeOf(member.Member).Display();
            document.Refuse(member.Name, $"{names} cannot be applied to {type}. {error.Message} Correct or remove it.");
            return member;
        }
    }

    private static void CopyRules(BsonMemberMap? source, BsonMemberMap map)
    {
        if (source is null)
        {
            return;
        }

        map.SetIsRequired(source.IsRequired).SetIdGenerator(source.IdGenerator).SetIgnoreIfNull(source.IgnoreIfNull);
        if (source.IgnoreIfDefault)
        {
            map.SetIgnoreIfDefault(true);
        }

        if (source.IsDefaultValueSpecified)
        {
            map.SetDefaultValue(() => source.DefaultValue);
        }

        if (source.ShouldSerializeMethod is { } ask)
        {
            map.SetShouldSerializeMethod(ask);
        }
    }

    private void RefuseClassAttributes()
    {
        var unknown = _mapping.Annotations.Of(document.Type).Where(attribute => attribute switch
        {
            BsonIgnoreExtraElementsAttribute extra => !extra.IgnoreExtraElements,
            BsonDiscriminatorAttribute or BsonKnownTypesAttribute or BsonNoIdAttribute => false,
            _ => attribute is IBsonClassMapAttribute or IBsonPostProcessingAttribute && !Conventions.FollowsDriver,
        });
        foreach (var attribute in unknown)
        {
            document.Refuse(null, attribute is BsonIgnoreExtraElementsAttribute
                ? "[BsonIgnoreExtraElements(false)] cannot be honoured, as unknown elements are always skipped. "
                    + "Keep them with [BsonExtraElements]."
                : $"{attribute.GetType().Name} changes the driver's class map, which is used only with MappingConventions.Driver. "
                    + "Choose that, or remove it.");
        }
    }
}
