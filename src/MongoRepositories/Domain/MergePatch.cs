using System.Text.Json;

namespace MongoRepositories;

/// <summary>Changes for <c>Patch</c> that follow RFC 7396: null removes, objects are merged, and all other values replace.</summary>
public class MergePatch
{
    /// <summary>Creates the changes.</summary>
    /// <param name="json">A JSON object.</param>
    /// <param name="options">The names and converters to read it with. By default, the web defaults.</param>
    /// <param name="expectedVersions">The entity must have one of these versions. Null checks nothing.</param>
    public MergePatch(JsonElement json, JsonSerializerOptions? options = null, IEnumerable<object?>? expectedVersions = null)
    {
        Json = json;
        Options = options;
        ExpectedVersions = expectedVersions?.ToList();
    }

    internal JsonElement Json { get; }

    internal JsonSerializerOptions? Options { get; }

    internal List<object?>? ExpectedVersions { get; }
}
