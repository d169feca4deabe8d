using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>What a <c>[Sequence]</c> member of an entity or of its subtypes must be.</summary>
internal static class SequenceRules
{
    public static IEnumerable<string> ProblemsOf(DocumentModel document) =>
        InFamily(document).Select(ProblemWith).OfType<string>().Distinct();

    /// <summary>The <c>[Sequence]</c> members of a class and its subtypes. An inherited one is listed for each class.</summary>
    public static IEnumerable<MemberModel> InFamily(DocumentModel document) =>
        document.Family.Models.Prepend(document).SelectMany(model => model.Members).Where(member => member.Sequence is not null);

    private static string? ProblemWith(MemberModel member)
    {
        var place = $"[Sequence] {member.Storage.DeclaringType!.Display()}.{member.Name}";
        if (member.Attributes.FirstOrDefault(DecidesTheValue) is { } rival)
        {
            return $"{place} is also marked {rival.GetType().AsAttribute()}, which decides its value too. Keep one.";
        }

        if (!member.Codec.IsWholeNumber)
        {
            return $"{place} is {member.Type.Display()}, and is not stored as an int or a long. "
                + "Make it int or long, or store it as one with UnwrapSingleValueTypes() or a converter.";
        }

        var isNameValid = member.Sequence!.Name is not { } name || name.Split('.').All(StoredNames.IsPathStep);
        return isNameValid
            ? null
            : $"{place} has a name that cannot be stored. Use words, with dots between them if you like, that do not start with '$'.";
    }

    private static bool DecidesTheValue(Attribute attribute) => attribute is VersionAttribute or CreatedDateAttribute or CreatedByAttribute
        or LastModifiedDateAttribute or LastModifiedByAttribute or TenantIdAttribute or SoftDeleteAttribute or TextScoreAttribute
        or ServerManagedAttribute;
}
