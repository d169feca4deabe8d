using System.Collections.Concurrent;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>What the field names at one place of a filter or a pipeline refer to.</summary>
/// <param name="root">Where the documents here are in the entity; null if they are no part of it.</param>
/// <param name="computed">The fields that stages have filled, of which the mapping knows nothing.</param>
internal sealed class FieldScope(FieldPath? root, string[]? computed = null)
{
    // A class that holds its own kind has any number of paths.
    private const int MostKept = 256;

    private ConcurrentDictionary<string, ResolvedPath>? _kept;
    private int _keptCount;

    public static FieldScope Unmapped { get; } = new(root: null);

    public FieldPath? Root => root;

    /// <summary>Whether a stage has put single items in the place of a list.</summary>
    public bool IsUnwound { get; private init; }

    /// <summary>Whether no stage has filled a field.</summary>
    public bool IsAsStored => computed is null;

    /// <summary>The scope of whole entities. Every call asks it for the same few names, so it keeps the answers.</summary>
    public static FieldScope Of(DocumentModel entity) => new(FieldPath.Root(entity)) { _kept = [] };

    public ResolvedPath? Resolve(string name)
    {
        if (_kept?.TryGetValue(name, out var path) == true)
        {
            return path;
        }

        if (root is null || (computed is not null && IsAmong(computed, name)))
        {
            return null;
        }

        path = PathResolver.Resolve(root, name, PathNames.Stored);
        if (_kept is not null && _keptCount < MostKept && HasOnlyMembers(name, path) && _kept.TryAdd(name, path))
        {
            Interlocked.Increment(ref _keptCount);
        }

        return path;
    }

    /// <summary>The scope of the object, or of the items, at a field.</summary>
    public FieldScope Inside(string name) => new(Resolve(name)?.Field);

    public FieldScope WithComputed(IEnumerable<string> names) => new(root, [.. computed ?? [], .. names]) { IsUnwound = IsUnwound };

    public FieldScope Unwound() => new(root, computed) { IsUnwound = true };

    private static bool IsAmong(string[] fields, string name) => Array.Exists(fields, field => FieldSets.Overlap(field, name));

    // Dictionary keys, positions and unmapped fields are the callers' to choose.
    private static bool HasOnlyMembers(string name, ResolvedPath path) =>
        name == string.Join('.', path.Steps.Skip(1).Select(step => step.Member?.ElementName));
}
