using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Which names the steps of a path may have.</summary>
[Flags]
internal enum PathNames
{
    /// <summary>Those of C# properties, in any letter case.</summary>
    Properties = 1,

    /// <summary>Those of elements, and MongoDB's own steps: <c>$id</c>, <c>$</c> and <c>$[]</c>.</summary>
    Stored = 2,
    Either = Properties | Stored,
}

/// <summary>A dotted path, followed as far as the mapping knows it.</summary>
/// <param name="Steps">Where it starts, and where each known step leads.</param>
/// <param name="Unknown">The steps from the first one that the mapping does not have.</param>
internal sealed record ResolvedPath(IReadOnlyList<FieldPath> Steps, string[] Unknown)
{
    public FieldPath LastKnown => Steps[^1];

    /// <summary>Where the whole path leads; null if it leaves the mapping.</summary>
    public FieldPath? Field => Unknown.Length == 0 ? LastKnown : null;

    /// <summary>The path in stored names, with its unknown steps as they were written.</summary>
    public string Stored => Field?.Stored ?? LastKnown.Join(string.Join('.', Unknown));
}

/// <summary>The one place that says what a name means in a path, for sorts, JSON, patches, examples, projections and filters.</summary>
internal static class PathResolver
{
    public static ResolvedPath Resolve(FieldPath start, string path, PathNames names)
    {
        var written = path.Split('.', Limits.WriteDepth + 1);
        List<FieldPath> steps = [start];
        foreach (var name in written.Take(Limits.WriteDepth))
        {
            if (steps[^1].Then(name, names) is not { } next)
            {
                break;
            }

            steps.Add(next);
        }

        return new(steps, written[(steps.Count - 1)..]);
    }

    /// <summary>Resolves a caller's property path. Nothing is cached, as callers can send any number of them.</summary>
    /// <exception cref="UnknownPropertyException">A step is no stored property.</exception>
    public static ResolvedPath Require(DocumentModel document, string properties)
    {
        var path = Resolve(FieldPath.Root(document), properties, PathNames.Properties);
        if (path.Unknown is [var unknown, ..])
        {
            throw new UnknownPropertyException(
                $"{document.Type.Display()} has no stored property {Wording.Quote(properties)}.{path.LastKnown.Advice(unknown)}",
                properties);
        }

        return path;
    }

    public static FieldPath Parse(DocumentModel document, string properties) => Require(document, properties).LastKnown;

    /// <summary>The chains of properties that a name without dots can spell, such as <c>AddressCity</c>.</summary>
    public static IEnumerable<MemberModel[]> ChainsNamed(string name, DocumentModel? document) =>
        ChainsNamed(name, document?.QueryableMembers ?? []);

    private static IEnumerable<MemberModel[]> ChainsNamed(string name, IReadOnlyList<MemberModel> members) => members
        .Where(member => name.StartsWith(member.Name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(member => name.Length == member.Name.Length
            ? [[member]]
            : ChainsNamed(name[member.Name.Length..].TrimStart('_'), member.Codec.Leaf.Parts)
                .Select(rest => (MemberModel[])[member, .. rest]));

    /// <summary>A member, a dictionary key or a position; null if the value at this path has no such part.</summary>
    public static FieldPath? Then(this FieldPath path, string step, PathNames names = PathNames.Properties)
    {
        var (leaf, isCollection) = (path.Codec.Leaf, path.Codec.Kind == ValueKind.Collection);
        if (isCollection && IsPosition(step, names))
        {
            return path with { Stored = path.Join(step), Codec = path.Codec.Item! };
        }

        if (names.HasFlag(PathNames.Stored) && step == "$id" && leaf is IReferenceCodec)
        {
            return path.Pointer;
        }

        if (leaf.Wrapper is { Value: var value })
        {
            var isValue = names.HasFlag(PathNames.Properties) && step.Equals(value.Name, StringComparison.OrdinalIgnoreCase);
            return isValue ? path.Then(value) : null;
        }

        if (leaf.Document is { } document)
        {
            var member = MemberNamed(document, step, names);
            var isStoredElsewhere = leaf is IReferenceCodec && member?.IsId != true;
            return member is null || isStoredElsewhere ? null : path.Then(member);
        }

        return !StoredNames.IsPathStep(step) ? null : leaf.Kind switch
        {
            ValueKind.Dictionary => new(path.Join(step), leaf.Item!, path.Member, path.CrossesArray || isCollection),
            ValueKind.Any => path with { Stored = path.Join(step) },
            _ => null,
        };
    }

    private static bool IsPosition(string step, PathNames names) =>
        (step.Length is > 0 and < 10 && step.All(char.IsAsciiDigit)) || (names.HasFlag(PathNames.Stored) && step is "$" or ['$', '[', ..]);

    // A property that is spelt exactly comes first, then an element, then a property in another letter case.
    private static MemberModel? MemberNamed(DocumentModel document, string name, PathNames names)
    {
        var member = names.HasFlag(PathNames.Properties) ? document.Member(name) : null;
        if (names.HasFlag(PathNames.Stored))
        {
            member ??= document.Members.FirstOrDefault(IsElement) ?? document.Family.SharedMember(IsElement);
        }

        if (names.HasFlag(PathNames.Properties))
        {
            member ??= document.QueryableMembers.FirstOrDefault(IsProperty) ?? document.Family.SharedMember(IsProperty);
        }

        return member;

        bool IsElement(MemberModel one) => one.ElementName == name;
        bool IsProperty(MemberModel one) => one.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
    }
}
