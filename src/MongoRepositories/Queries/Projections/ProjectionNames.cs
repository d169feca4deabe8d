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
            : [.. PathResolver.ChainsNamed(member.IsId ? member.Name : given ?? member.Name, source).OrderBy(steps => steps.Length)];
    }
}
