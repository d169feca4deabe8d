using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>A path in stored names, and what each of its steps was called before.</summary>
internal sealed class RenamedPath(string written, ResolvedPath resolved)
{
    public string[] Steps { get; } = written.Split('.');

    /// <summary>The index of the first step that has a former name; -1 if none has.</summary>
    public int FirstRenamed => Enumerable.Range(0, Steps.Length).FirstOrDefault(IsRenamed, -1);

    public bool HasFormerName => FirstRenamed >= 0;

    /// <summary>Whether it goes into the items of a list, by a position or not.</summary>
    public bool EntersList => resolved.Steps.Take(Steps.Length).Any(step => step.Codec.Kind == ValueKind.Collection)
        || Steps.Any(step => step.StartsWith('$') || step.All(char.IsAsciiDigit));

    public static RenamedPath Of(DocumentModel entity, string written) =>
        new(written, PathResolver.Resolve(FieldPath.Root(entity), written, PathNames.Stored));

    public bool IsRenamed(int step) => MemberAt(step) is { FormerNames.Count: > 0 };

    /// <summary>The names of a step, in the order in which a reader prefers them.</summary>
    public IEnumerable<string> NamesAt(int step) => MemberAt(step)?.StoredNames ?? [Steps[step]];

    /// <summary>Whether a step is taken in every item of a list, and not in the one at a position.</summary>
    public bool IsInEachItem(int step) =>
        step + 1 < resolved.Steps.Count && resolved.Steps[step].Codec.Kind == ValueKind.Collection && !Steps[step].All(char.IsAsciiDigit);

    /// <summary>Every other path at which a document can have the value.</summary>
    public IEnumerable<string> FormerPaths() => Enumerable.Range(1, Steps.Length - 1)
        .Aggregate(NamesAt(0), (paths, step) => paths.SelectMany(_ => NamesAt(step), (path, name) => $"{path}.{name}"))
        .Skip(1);

    // A position and a dictionary's key carry the member that holds them.
    private MemberModel? MemberAt(int step) =>
        step + 1 < resolved.Steps.Count && resolved.Steps[step].Codec.Leaf is { Document: not null } and not IReferenceCodec
        && resolved.Steps[step + 1].Member is { } member && member.ElementName == Steps[step]
            ? member
            : null;
}
