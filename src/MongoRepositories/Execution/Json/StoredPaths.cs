using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Resolves the field names of declared JSON, which may be property names, stored names, or fields that no class maps.</summary>
/// <param name="entity">The class of the documents.</param>
/// <param name="allowsLookalikes">Whether an unmapped name may resemble a property. If not, it is taken for a misspelling.</param>
internal sealed class StoredPaths(DocumentModel entity, bool allowsLookalikes)
{
    private readonly HashSet<string> _computed = [];

    /// <summary>Notes a field that a stage computes, whose name is no misspelling however much it resembles a property.</summary>
    public void Introduce(string path) => _computed.Add(path);

    /// <summary>The stored form of a path that is relative to a scope.</summary>
    public string Below(string scope, string path, int position)
    {
        var outer = scope.Length == 0 ? 0 : Resolve(scope, position).Stored.Length + 1;
        var stored = Resolve(scope.Length == 0 ? path : $"{scope}.{path}", position).Stored;
        return stored.Length > outer
            ? stored[outer..]
            : throw new JsonException("this reference is stored as the bare id. Compare it with the id itself", position);
    }

    /// <summary>The stored path, and its codec if the path is mapped.</summary>
    public (string Stored, Codec? Codec) Resolve(string written, int position)
    {
        var path = FieldPath.Root(entity);
        var steps = written.Split('.');
        for (var index = 0; index < steps.Length; index++)
        {
            if (Step(path, steps[index]) is not { } next)
            {
                var (advice, isReference) = (path.Advice(steps[index]), path.Codec.Leaf is IReferenceCodec);
                var isMeant = isReference ? steps[index][0] == '$'
                    : advice.Length == 0 || allowsLookalikes || steps[index][0] == '_'
                        || IsComputed(string.Join('.', steps[..(index + 1)]));
                var cure = isReference
                    ? "Use a derived method, or $lookup"
                    : "If it is meant, add [QueryOptions(AllowUnmappedFields = true)]";
                return isMeant
                    ? (path.Join(string.Join('.', steps[index..])), null)
                    : throw new JsonException($"'{steps[index]}' is not a stored property.{advice} {cure}", position);
            }

            path = next;
        }

        return (path.Stored, path.Codec);
    }

    /// <summary>The stored paths of the type markers of the objects that a path leads into.</summary>
    public IEnumerable<string> MarkersAbove(string written, int position)
    {
        var steps = written.Split('.');
        for (var count = 0; count < steps.Length && !steps[count].StartsWith('$'); count++)
        {
            var (stored, codec) = count == 0 ? ("", entity.Codec) : Resolve(string.Join('.', steps[..count]), position);
            if (codec?.Leaf is { Document.Family: { HasSubtypes: true } family } and not IReferenceCodec)
            {
                foreach (var element in family.Models.Select(model => model.Marker.Element).Distinct())
                {
                    yield return count == 0 ? element : $"{stored}.{element}";
                }
            }
        }
    }

    private bool IsComputed(string path) => _computed.Any(name => name == path || name.StartsWith(path + ".", StringComparison.Ordinal));

    private static FieldPath? Step(FieldPath path, string step) =>
        step == "$id" && path.Codec.Leaf is IReferenceCodec ? path.Pointer
        : (step == "$" || step.StartsWith("$[", StringComparison.Ordinal)) && path.Codec.Kind == ValueKind.Collection
            ? path with { Stored = path.Join(step), Codec = path.Codec.Item! }
        : path.Codec.Leaf.Document is { } document && document.Member(step) is null && Stored(document, step) is { } member
            && (member.IsId || path.Codec.Leaf is not IReferenceCodec) ? path.Then(member)
        : step.Length == 0 ? path with { Stored = path.Join(step) }
        : path.Then(step);

    private static MemberModel? Stored(DocumentModel document, string element) =>
        document.Members.FirstOrDefault(member => member.ElementName == element)
        ?? document.Family.SharedMember(member => member.ElementName == element);
}
