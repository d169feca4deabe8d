namespace MongoRepositories.Grammar.Json;

/// <summary>What the names of fields mean at one point of a query: whose properties they are, or which ones there can be.</summary>
internal sealed class FieldNames
{
    /// <summary>
    /// The path in the entity that the documents are from: empty for the entity itself, null once a stage made them anew.
    /// </summary>
    public string? Root { get; private set; } = "";

    /// <summary>The fields that stages have joined in, whose names are the author's own.</summary>
    public HashSet<string> Added { get; private set; } = [];

    /// <summary>All the fields that the documents have, if a stage has spelt them out.</summary>
    public HashSet<string>? Only { get; set; }

    /// <summary>The variables that stand for the items of one of the entity's collections, with its path.</summary>
    public Dictionary<string, string?> Variables { get; } = [];

    public static FieldNames Foreign() => new() { Root = null };

    public FieldNames Copy() => new() { Root = Root, Added = [.. Added], Only = Only is null ? null : [.. Only] };

    public void Replace(string? root, IEnumerable<string>? only) => (Root, Added, Only) = (root, [], only is null ? null : [.. only]);

    /// <summary>
    /// Marks a key that is relative to a scope, and gives its path if that is the entity's. An empty scope is the document.
    /// </summary>
    public string? Key(JsonMember member, string? scope, bool mayBeNew = false)
    {
        member.Scope = member.Key[0] == '$' ? null : scope is "" ? ScopeOf(member.Key, mayBeNew ? null : member.Position) : scope;
        return Join(member.Scope, member.Key);
    }

    /// <summary>Marks text that names a field after the prefix, and gives its path if that is the entity's.</summary>
    public string? Text(JsonNode? node, string prefix)
    {
        if (node is not JsonText { Constant: { } name } text || name.Length <= prefix.Length
            || !name.StartsWith(prefix, StringComparison.Ordinal))
        {
            return null;
        }

        var isVariable = name[prefix.Length] == '$';
        var start = isVariable ? name.IndexOf('.') + 1 : prefix.Length;
        var variable = isVariable ? name.Substring(0, start == 0 ? name.Length : start - 1).TrimStart('$') : "ROOT";
        var path = isVariable && start == 0 ? "" : name.Substring(start);
        var scope = variable is "ROOT" or "CURRENT" ? path.Length == 0 ? Root : ScopeOf(path, node.Position)
            : Variables.TryGetValue(variable, out var items) ? items
            : null;
        if (scope is null || path.Length == 0)
        {
            return scope;
        }

        (text.FieldPrefix, text.FieldScope) = (name.Substring(0, start), scope);
        return Join(scope, path);
    }

    private static string? Join(string? scope, string path) => scope is null ? null : scope.Length == 0 ? path : $"{scope}.{path}";

    // The server takes a field that is not there for null, so a slip would sort, match or add up nothing without a word.
    private string? ScopeOf(string path, int? requiredAt)
    {
        var first = path.Split('.')[0];
        return requiredAt is { } position && Only?.Contains(first) == false
            ? throw new JsonException(
                $"the stages before this one give no field '{first}'. Use one of {string.Join(", ", Only)}, spelt as there", position)
            : Added.Contains(first) ? null : Root;
    }
}
