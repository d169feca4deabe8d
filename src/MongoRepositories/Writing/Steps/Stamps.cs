using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

internal enum StampKind { Always, OnCreation, NextVersion }

/// <summary>A member that a write fills in. A version has no value here, as it follows from the one before.</summary>
internal readonly record struct Stamp(StampKind Kind, MemberModel Member, object? Value);

/// <summary>Decides what a write stamps. A save puts that on the object, and an update into its operators or stages.</summary>
internal static class Stamps
{
    /// <param name="members">The entity's stamped members.</param>
    /// <param name="created">Those of the created members that the write sets if it creates the document.</param>
    /// <param name="auditor">Has the time and the user. A member for which it has nothing is left as it is.</param>
    public static IEnumerable<Stamp> For(StampedMembers members, MemberModel[] created, Auditor auditor)
    {
        foreach (var member in members.Modified.Concat(created))
        {
            if (auditor.ValueFor(member) is { } value)
            {
                yield return new(members.Modified.Contains(member) ? StampKind.Always : StampKind.OnCreation, member, value);
            }
        }

        if (members.Version is { } version)
        {
            yield return new(StampKind.NextVersion, version, null);
        }
    }
}
