using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>What an entity needs beyond being storable.</summary>
internal static class EntityRules
{
    public static IEnumerable<string> ProblemsOf(EntityModel entity)
    {
        var (document, name) = (entity.Document, entity.Type.Display());
        IEnumerable<string?> own =
        [
            StoredNames.ProblemWithCollection(document.Collection),
            StoredNames.ProblemWithElement(document.Marker.Element),
            document.Marker.Name == "" ? "its [TypeAlias] is empty. Give it a name." : null,
            entity.Id?.Codec.Kind == Grammar.ValueKind.Collection
                ? "MongoDB cannot store a collection as an id. Use a class for it."
                : null,
            entity.Id is null && entity.Stamps.Version is not null
                ? "[Version] needs an id. Add a member named Id, or mark one [Id]."
                : null,
            entity.Events?.Problem,
            .. ConvertedEntityRules.ProblemsOf(document),
            .. RestrictionRules.ProblemsOf(entity),
            .. SequenceRules.ProblemsOf(document),
            .. Marked<VersionAttribute>(document, "int or long", typeof(int), typeof(long)),
            .. Marked<CreatedDateAttribute>(document, "DateTime or DateTimeOffset", typeof(DateTime), typeof(DateTimeOffset)),
            .. Marked<LastModifiedDateAttribute>(document, "DateTime or DateTimeOffset", typeof(DateTime), typeof(DateTimeOffset)),
            .. Marked<TextScoreAttribute>(document, "double", typeof(double)),
            .. Marked<CreatedByAttribute>(document, null),
            .. Marked<LastModifiedByAttribute>(document, null),
        ];

        // A class with an id may be an entity elsewhere, and embedded here as a snapshot.
        var embedded = ModelGraph.DocumentsIn(entity.Codec).Where(inner => inner != document && inner.Id is null).ToList();
        var nestedStamps = embedded.SelectMany(inner => StampedMembers.Of(inner).All, (inner, member) =>
            $"{inner.Type.Display()}.{member.Name} is embedded, where no "
            + $"{(member.Sequence is null ? "version or audit field" : "[Sequence] number")} is set. Move it to the entity.");
        var nestedKeys = embedded.SelectMany(inner => inner.Members.Where(member => member.Has<ShardKeyAttribute>()), (inner, member) =>
            $"[ShardKey] {inner.Type.Display()}.{member.Name} is embedded. Mark the entity's member that holds it.");
        return own.Concat(nestedStamps).Concat(nestedKeys).OfType<string>().Select(problem => $"{name}: {problem}");
    }

    private static IEnumerable<string> Marked<TAttribute>(DocumentModel document, string? expected, params Type[] types)
        where TAttribute : Attribute
    {
        var attribute = typeof(TAttribute).AsAttribute();
        var members = document.Members.Where(member => member.Has<TAttribute>()).ToList();
        return members
            .Where(member => member.Codec is not RowVersionCodec)
            .Where(member => expected is not null && !types.Contains(Nullable.GetUnderlyingType(member.Type) ?? member.Type))
            .Select(member => $"{attribute} {member.Name} is {member.Type.Display()}. Make it {expected}.")
            .Concat(members.Count > 1
                ? [$"{string.Join(" and ", members.Select(member => member.Name))} are each marked {attribute}. Keep one."]
                : []);
    }
}
