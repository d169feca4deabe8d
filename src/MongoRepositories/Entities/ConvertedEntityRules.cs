using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Refuses what needs to know all the members of an entity whose converter makes its document.</summary>
internal static class ConvertedEntityRules
{
    public static IEnumerable<string> ProblemsOf(DocumentModel document)
    {
        if (!document.IsConverted)
        {
            yield break;
        }

        if (document.SharesCollection || document.Mapping.KnownTypes.ConcreteTypesOf(document.Type).Any(type => type != document.Type))
        {
            yield return "an entity with a converter gets no type marker, so it cannot share a collection with its base or its subclasses. "
                + "Remove the converter, or use one class.";
        }

        if (document.Saving.KeepsUnknown)
        {
            yield return "its converter writes the whole document, so a save cannot keep unknown elements or send only changes. "
                + "Remove the converter, or do without KeepUnknownElements, [TrackChanges] and [ServerManaged].";
        }

        foreach (var member in document.Members.Where(NeedsMappedRead))
        {
            yield return $"its converter reads {member.Name}, so that cannot be a reference, a [TextScore] or have a [FormerName]. "
                + "Remove the attribute.";
        }
    }

    private static bool NeedsMappedRead(MemberModel member) =>
        member.Reference is not null || member.FormerNames.Count > 0 || member.Has<TextScoreAttribute>();
}
