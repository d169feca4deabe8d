using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Decides how a stored value is read as the type that a projection's member has.</summary>
/// <param name="mapping">The entity's mapping.</param>
/// <param name="project">Maps a type onto an embedded document.</param>
internal sealed class ProjectionTypes(MappingModel mapping, Func<Type, DocumentModel, Projection?> project)
{
    /// <summary>Null if something would be lost.</summary>
    public Projection? Adapt(Codec stored, Type wanted)
    {
        var plain = Nullable.GetUnderlyingType(wanted);
        if (stored.Type == wanted || (stored.Kind != ValueKind.Collection && plain is null && wanted.IsAssignableFrom(stored.Type)))
        {
            return Whole(stored.Type == wanted ? stored : Codec.Create(typeof(CastCodec<,>), [stored.Type, wanted], stored));
        }

        if (stored is IWrapperCodec { Value.Codec: var value } && plain is null && Adapt(value, wanted) is { } unwrapped)
        {
            return unwrapped;
        }

        // A number that may be null stays so, or a missing one would become 0.
        var number = plain is null ? stored.Type : Nullable.GetUnderlyingType(stored.Type) ?? stored.Type;
        if (Numbers.IsNumeric(number) && Numbers.IsNumeric(plain ?? wanted) && stored.Type != plain)
        {
            return Whole(Codec.Create(typeof(NumberCastCodec<,>), [stored.Type, wanted], stored));
        }

        if (plain is not null)
        {
            return Adapt(stored, plain) is { } present
                ? present with { Codec = Codec.Create(typeof(NullableCodec<>), [plain], present.Codec) }
                : null;
        }

        return stored.Kind == ValueKind.Collection ? AdaptItems(stored.Item!, wanted)
            : stored.Kind == ValueKind.Any && mapping.CodecFor(wanted).Problem is null ? Whole(mapping.CodecFor(wanted))
            : stored is { Document: { } nested } and not IReferenceCodec && !Reflect.IsFramework(wanted) ? project(wanted, nested)
            : null;
    }

    private static Projection Whole(Codec codec) => new(codec, [], null);

    private Projection? AdaptItems(Codec stored, Type wanted) =>
        CollectionTypes.ItemOf(wanted) is { } itemType && CollectionTypes.CanBuild(wanted, itemType) && Adapt(stored, itemType) is { } item
            ? item with
            {
                Codec = Codec.Create(typeof(CollectionCodec<,>), [wanted, itemType], item.Codec),
                Reshape = item.Reshape is null ? null : items => (items as BsonArray)?.ToList().ForEach(item.Reshape),
            }
            : null;
}
