using MongoRepositories.Errors;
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

        if (document.Saving.NeedsMerge)
        {
            yield return "its converter writes the whole document, so a save cannot leave out a field or send only changes. "
                + "Remove the converter, or do without [TrackChanges] and [ServerManaged].";
        }

        foreach (var member in document.Members.Where(NeedsMappedRead))
        {
            yield return $"its converter reads {member.Name}, so that cannot be a reference, a [TextScore] or have a [FormerName]. "
                + "Remove the attribute.";
        }
    }

    public static IEnumerable<Warning> WarningsOf(DocumentModel entity)
    {
        if (entity is { IsConverted: true, Mapping.KeepsUnknownElements: true })
        {
            yield return new(
                WarningKind.ReplacedDocument,
                $"{entity.Type.Display()} has a converter, so a save replaces its whole document despite KeepUnknownElements(), and drops "
                    + "each field that the converter does not write. Have the converter read and write every field that must stay.",
                entity.Mapping.Annotations.WithInherited(entity.Type));
        }
    }

    private static bool NeedsMappedRead(MemberModel member) =>
        member.Reference is not null || member.FormerNames.Count > 0 || member.Has<TextScoreAttribute>();
}
