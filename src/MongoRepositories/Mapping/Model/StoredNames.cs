using System.Text;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Which names MongoDB can store and query.</summary>
internal static class StoredNames
{
    // 255 bytes for the namespace, less a dot and the shortest database name.
    private const int LongestCollection = 253;

    public static string? ProblemWithElement(string name) => IsPathStep(name)
        ? null
        : $"{Wording.Quote(name)} cannot name an element. Choose a name that is not empty, has no '.' and does not start with '$'.";

    public static bool IsPathStep(string name) => name is [not '$', ..] && !name.AsSpan().ContainsAny('.', '\0');

    public static string? ProblemWithCollection(string name) =>
        string.IsNullOrWhiteSpace(name) || name.AsSpan().ContainsAny('$', '\0') || name[0] == '.' || name[^1] == '.'
        || name.StartsWith("system.", StringComparison.Ordinal) || Encoding.UTF8.GetByteCount(name) > LongestCollection
            ? $"{Wording.Quote(name)} cannot name a collection. Choose a name of 1 to {LongestCollection} bytes, without '$', "
                + "that neither starts with 'system.' nor starts or ends with '.'."
            : null;
}
