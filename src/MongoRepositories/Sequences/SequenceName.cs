using MongoRepositories.Mapping;

namespace MongoRepositories.Sequences;

/// <summary>
/// The name of a sequence, cut at its last dot. One command returns only one document, so the counters of a group share a document,
/// and a batch takes all their numbers in one round trip. This is a stored format.
/// </summary>
/// <param name="Group">The id of the document. It is empty for a name without a dot.</param>
/// <param name="Key">The counter in that document.</param>
internal readonly record struct SequenceName(string Group, string Key)
{
    /// <summary>The default follows the place of the values, so all the classes and calls that write there share it.</summary>
    public static SequenceName Of(MemberModel member, string collection)
    {
        if (member.Sequence!.Name is not { } name)
        {
            return new(collection, member.ElementName);
        }

        var dot = name.LastIndexOf('.');
        return new(dot < 0 ? "" : name[..dot], name[(dot + 1)..]);
    }

    public override string ToString() => Group == "" ? Key : $"{Group}.{Key}";
}
