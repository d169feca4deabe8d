using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Resolves the field names of declared JSON, which may be property names, stored names, or fields that no class maps.</summary>
/// <param name="entity">The class of the documents.</param>
/// <param name="allowsLookalikes">Whether an unmapped name may resemble a property. If not, it is taken for a misspelling.</param>
internal sealed class StoredPaths(DocumentModel entity, bool allowsLookalikes)
{
    private readonly HashSet<string> _computed = [];

    /// <summary>Takes the mistakes that are only warnings in the stage that is being compiled; null where they are errors.</summary>
    public Action<JsonException>? Warn { get; set; }

    public void Refuse(JsonException mistake) => (Warn ?? throw mistake)(mistake);

    /// <summary>Notes a field that a stage computes, whose name is no misspelling however much it resembles a property.</summary>
    public void Introduce(string path) => _computed.Add(path);

    /// <summary>The stored form of a path that is relative to a scope.</summary>
    public string Below(string scope, string path, int position)
    {
        if (Relative(scope, path, position) is { } stored)
        {
            return stored;
        }

        Refuse(new("this reference is stored as the bare id. Compare it with the id itself", position));
        return path;
    }

    /// <summary>The stored form of a path that may lead through fields that stages have filled.</summary>
    public string Along(IReadOnlyList<PathPart> route, int position) => route is [{ Scope: { } scope } only]
        ? Below(scope, only.Path, position)
        : string.Join('.', route
            .Select(part => part.Scope is null ? part.Path : Relative(part.Scope, part.Path, position))
            .OfType<string>());

    public ResolvedPath Follow(string written) => PathResolver.Resolve(FieldPath.Root(entity), written, PathNames.Either);

    /// <summary>The stored path, and its codec if the path is mapped.</summary>
    public (string Stored, Codec? Codec) Resolve(string written, int position)
    {
        var path = Follow(written);
        if (path.Unknown is not [[_, ..] unknown, ..])
        {
            return (path.Stored, path.Field?.Codec);
        }

        var (advice, isReference) = (path.LastKnown.Advice(unknown), path.LastKnown.Codec.Leaf is IReferenceCodec);
        var upToUnknown = string.Join('.', written.Split('.').Take(path.Steps.Count));
        var isMeant = isReference
            ? unknown[0] == '$'
            : advice.Length == 0 || allowsLookalikes || unknown[0] == '_' || IsComputed(upToUnknown);
        var cure = isReference ? "Use a derived method, or $lookup" : "If it is meant, add [QueryOptions(AllowUnmappedFields = true)]";
        if (!isMeant)
        {
            Refuse(new($"'{unknown}' is not a stored property.{advice} {cure}", position));
        }

        return (path.Stored, null);
    }

    /// <summary>The stored paths of the type markers of the objects that a path leads into.</summary>
    public IEnumerable<string> MarkersAbove(string written) =>
        from owner in Follow(written).Steps
            .Take(written.Split('.').TakeWhile(step => !step.StartsWith('$')).Count())
        where owner.Codec.Leaf is { Document.Family.HasSubtypes: true } and not IReferenceCodec
        from element in owner.Codec.Leaf.Document!.Family.Models.Select(model => model.Marker.Element).Distinct()
        select owner.Join(element);

    // Null for the id of a reference that is stored as the bare id, which is the field itself.
    private string? Relative(string scope, string path, int position)
    {
        var outer = scope.Length == 0 ? 0 : Resolve(scope, position).Stored.Length + 1;
        var stored = Resolve(scope.Length == 0 ? path : $"{scope}.{path}", position).Stored;
        return stored.Length > outer ? stored[outer..] : null;
    }

    private bool IsComputed(string path) => _computed.Any(name => name == path || name.StartsWith(path + ".", StringComparison.Ordinal));
}
