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

    private static string? ProblemWith(string name, MemberModel member, List<MemberModel> members, DocumentModel document)
    {
        if (member.IsId || name == ElementNames.Id)
        {
            return "MongoDB cannot move a value to or from '_id'. Remove [FormerName].";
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
