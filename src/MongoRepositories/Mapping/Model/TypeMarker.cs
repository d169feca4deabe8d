using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>What a document says about its class.</summary>
/// <param name="Element">Where it says so.</param>
/// <param name="Value">The text or, for one of the driver's rooted hierarchies, the texts from the root down.</param>
/// <param name="IsAlwaysWritten">Whether it is written even where the class is the declared one.</param>
internal sealed record TypeMarker(string Element, BsonValue Value, bool IsAlwaysWritten)
{
    private readonly byte[] _text = System.Text.Encoding.UTF8.GetBytes(NameIn(Value).ToString()!);

    /// <summary>The part of the value that names this very class.</summary>
    public BsonValue Name => NameIn(Value);

    public static BsonValue NameIn(BsonValue marker) => marker is BsonArray { Count: > 0 } hierarchy ? hierarchy[^1] : marker;

    /// <summary>Steps over a stored marker. One that names another class counts as an unknown element.</summary>
    public void Skip(ref BsonInput input, BsonType type)
    {
        if (type != BsonType.String)
        {
            input.Skip(type);
        }
        else if (!input.ReadUtf8().EndsWith(_text))
        {
            input.UnknownElements++;
        }
    }

    public static TypeMarker Of(Type type, MappingModel mapping, bool sharesCollection)
    {
        var (conventions, annotations) = (mapping.Conventions, mapping.Annotations);
        if (annotations.Of(type).OfType<TypeAliasAttribute>().FirstOrDefault() is { } alias)
        {
            return new(conventions.TypeMarkerField, alias.Alias ?? "", IsAlwaysWritten: true);
        }

        if (conventions.FollowsDriver && !type.IsInterface
            && BsonSerializer.LookupSerializer(type) is IHasDiscriminatorConvention { DiscriminatorConvention: { } convention })
        {
            var map = BsonClassMap.LookupClassMap(type);
            return new(
                conventions.TypeMarkerField == "_t" ? convention.ElementName : conventions.TypeMarkerField,
                convention.GetDiscriminator(typeof(object), type) ?? type.Name,
                sharesCollection || map.DiscriminatorIsRequired || map.HasRootClass);
        }

        // A hierarchy with the driver's attributes has documents with the driver's marker.
        var lineage = Reflect.Lineage(type)
            .Select(owner => (Type: owner, Said: annotations.Of(owner).OfType<BsonDiscriminatorAttribute>().FirstOrDefault()))
            .ToList();
        if (!lineage.Exists(step => step.Said is not null || annotations.Of(step.Type).OfType<BsonKnownTypesAttribute>().Any()))
        {
            return new(conventions.TypeMarkerField, type.Display(), sharesCollection);
        }

        var root = lineage.FindIndex(step => step.Said is { RootClass: true });
        var names = new BsonArray(lineage.Take(Math.Max(root, 0) + 1).Reverse().Select(step => step.Said?.Discriminator ?? step.Type.Name));
        return new(
            "_t", root > 0 ? names : names[0], sharesCollection || root >= 0 || lineage.Exists(step => step.Said is { Required: true }));
    }
}
