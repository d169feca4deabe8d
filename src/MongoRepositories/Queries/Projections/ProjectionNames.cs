using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Finds the properties of an entity that a projection's members are named after.</summary>
internal static class ProjectionNames
{
    /// <summary>The paths that a member's name can spell, the shortest first.</summary>
    public static List<MemberModel[]> Find(MemberModel member, DocumentModel source)
    {
        var given = member.Attributes.OfType<FieldAttribute>().FirstOrDefault()?.Name ?? (member.IsId ? ElementNames.Id : null);
        return source.QueryableMembers.FirstOrDefault(one => one.ElementName == given) is { } stored
            && (!member.IsId || member.IsMarkedAsId || source.Member(member.Name) is null)
            ? [[stored]]
            : [.. Spell(member.IsId ? member.Name : given ?? member.Name, source).OrderBy(steps => steps.Length)];
    }

    private static IEnumerable<MemberModel[]> Spell(string name, DocumentModel? source) => (source?.QueryableMembers ?? [])
        .Where(member => name.StartsWith(member.Name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(member => name.Length == member.Name.Length
            ? [[member]]
            : Spell(name[member.Name.Length..].TrimStart('_'), member.Codec.Leaf.Document)
                .Select(rest => (MemberModel[])[member, .. rest]));
}
