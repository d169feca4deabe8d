using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Reads and checks the <see cref="FormerNameAttribute"/>s of a type.</summary>
internal static class FormerNames
{
    public static string[] In(IEnumerable<Attribute> attributes) =>
        [.. attributes.OfType<FormerNameAttribute>().Select(former => former.Name ?? "").Distinct()];

    public static void Check(DocumentModel document, List<MemberModel> members)
    {
        foreach (var member in members)
        {
            foreach (var problem in member.FormerNames.Select(name => ProblemWith(name, member, members, document)).OfType<string>())
            {
                document.Refuse(member.Name, problem);
            }
        }
    }

    /// <summary>Whether a value can hold a member with a former name, at any depth. What it refers to is no part of it.</summary>
    public static bool AreIn(Codec codec)
    {
        HashSet<Codec> seen = [];
        return Search(codec);

        bool Search(Codec next) => next is not IReferenceCodec && seen.Add(next)
            && (next.Item is { } item ? Search(item) : MembersOf(next).Any(member => member.FormerNames.Count > 0 || Search(member.Codec)));
    }

    /// <summary>The members of a document, those of its subtypes included.</summary>
    public static IEnumerable<MemberModel> MembersOf(Codec codec) =>
        codec.Document?.Family.Models.Prepend(codec.Document).SelectMany(model => model.Members) ?? [];

    /// <summary>A query names an element for all the classes of a family, so they must agree on what it was called before.</summary>
    public static IEnumerable<string> ProblemsAmong(IReadOnlyList<DocumentModel> family) =>
        from model in family
        from member in model.Members.Where(one => one.FormerNames.Count > 0)
        from other in family.Where(one => one != model && one.Members.Any(rival => Disagree(member, rival))).Take(1)
        select $"{model.Type.Display()}.{member.Name}: {other.Type.Display()} uses its stored name or a former one in another way, "
            + "so a query could not tell the values apart. Give both members the same [Field] and [FormerName], or choose another name.";

    private static bool NeedsOneElement(Attribute attribute) =>
        attribute is VersionAttribute or CreatedDateAttribute or CreatedByAttribute or ShardKeyAttribute or TextScoreAttribute
            or TenantIdAttribute or SoftDeleteAttribute or SequenceAttribute;

    private static bool Disagree(MemberModel one, MemberModel other) =>
        one.StoredNames.Intersect(other.StoredNames).Any() && !one.StoredNames.SequenceEqual(other.StoredNames);

    private static string? ProblemWith(string name, MemberModel member, List<MemberModel> members, DocumentModel document)
    {
        if (member.IsId || name == ElementNames.Id)
        {
            return "MongoDB cannot move a value to or from '_id'. Remove [FormerName].";
        }

        if (member.Attributes.FirstOrDefault(NeedsOneElement) is { } attribute)
        {
            return $"a member with {attribute.GetType().AsAttribute()} must be in the same element of every document. "
                + "Rename the stored elements first, and remove [FormerName].";
        }

        if (name == member.ElementName)
        {
            return $"'{name}' is both its stored name and a former one. Remove [FormerName], or give the new name with [Field].";
        }

        if (name == document.Mapping.Conventions.TypeMarkerField)
        {
            return $"its former name '{name}' is where the type marker goes. Remove [FormerName], or set TypeMarkerField.";
        }

        return members.Find(other => other != member && other.StoredNames.Contains(name)) is { } rival
            ? $"its former name '{name}' is an element of {rival.Name} too, so a stored value could belong to either. "
                + "Move the stored values and remove [FormerName] before you use the name again."
            : StoredNames.ProblemWithElement(name);
    }
}
