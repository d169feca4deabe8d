namespace MongoRepositories.Grammar.Json;

/// <summary>What the names of fields mean at one point of a query: whose properties they are, or which ones there can be.</summary>
internal sealed class FieldNames
{
    /// <summary>The scope of a field that holds whole entities, as an empty scope is the document.</summary>
    private const string Entities = "$$ROOT";

    public FieldShape Document { get; set; } = new("");

    /// <summary>The path in the entity that the documents are from, if they are.</summary>
    public string? Root => Document.Source;

    /// <summary>Whether the documents were in a field that a stage had filled.</summary>
    public bool IsInferred { get; set; }

    /// <summary>All the fields that the documents have, if a stage has spelt them out.</summary>
    public HashSet<string>? Only { get; set; }

    public StageNotes Notes { get; set; } = new();

    private Dictionary<string, FieldShape?> Variables { get; } = [];

    public static FieldNames Foreign() => new() { Document = new() };

    /// <summary>The scope for the keys inside the field at a path.</summary>
    public static string? Inside(string? path) => path is "" ? Entities : path;

    public FieldNames Copy() =>
        new() { Document = Document, IsInferred = IsInferred, Notes = Notes, Only = Only is null ? null : [.. Only] };

    /// <summary>Gives variables their shapes until the function returns.</summary>
    public T With<T>(List<(string Name, FieldShape Shape)> variables, Func<T> inside)
    {
        var outer = variables.ConvertAll(one => (one.Name, Shape: Variables.TryGetValue(one.Name, out var shape) ? shape : null));
        variables.ForEach(one => Variables[one.Name] = one.Shape);
        var result = inside();
        outer.ForEach(one => Variables[one.Name] = one.Shape);
        return result;
    }

    /// <summary>Marks a key that is relative to a scope, which is empty for the document, and gives its path in the entity.</summary>
    public string? Key(JsonMember member, string? scope, bool mayBeNew = false)
    {
        if (member.Key[0] == '$' || scope is not "")
        {
            member.Scope = member.Key[0] == '$' ? null : scope is Entities ? "" : scope;
            return FieldShape.Join(member.Scope, member.Key);
        }

        var (route, source) = FollowInDocument(member.Key, mayBeNew ? null : member.Position);
        (member.Scope, member.Route) = route is [{ Scope: { } only }] ? (only, null) : ((string?)null, route);
        return Inside(source);
    }

    /// <summary>Marks text that names a field after the prefix, and gives its path if that is the entity's.</summary>
    public string? Text(JsonNode? node, string prefix)
    {
        if (Read(node, prefix) is not ({ } owner, var start, var path))
        {
            return null;
        }

        if (path.Length == 0)
        {
            return owner.Source;
        }

        var text = (JsonText)node!;
        var isInDocument = start == prefix || start is "$$ROOT." or "$$CURRENT.";
        var (route, source) = isInDocument ? FollowInDocument(path, text.Position) : Follow(owner, path, text.Position);
        (text.FieldPrefix, text.Route) = (start, route);
        return source;
    }

    /// <summary>What the field or the variable that an expression names is known to hold.</summary>
    public FieldShape ShapeOf(JsonText text) =>
        Read(text, "$") is not ({ } owner, _, var path) ? new() : path.Length == 0 ? owner : owner.At(path);

    private (FieldShape? Owner, string Start, string Path) Read(JsonNode? node, string prefix)
    {
        if (node is not JsonText { Constant: { } name } || name.Length <= prefix.Length
            || !name.StartsWith(prefix, StringComparison.Ordinal))
        {
            return (null, "", "");
        }

        if (name[prefix.Length] != '$')
        {
            return (Document, prefix, name.Substring(prefix.Length));
        }

        var start = name.IndexOf('.') + 1;
        var variable = (start == 0 ? name : name.Substring(0, start - 1)).TrimStart('$');
        var owner = variable is "ROOT" or "CURRENT" ? Document : Variables.TryGetValue(variable, out var shape) ? shape : null;
        return (owner, name.Substring(0, start), start == 0 ? "" : name.Substring(start));
    }

    // The server takes a field that is not there for null, so a slip would sort, match or add up nothing without a word.
    private (List<PathPart> Route, string? Source) FollowInDocument(string path, int? requiredAt)
    {
        var first = path.Split('.')[0];
        if (requiredAt is { } position && Only?.Contains(first) == false)
        {
            throw new JsonException(
                $"the stages before this one give no field '{first}'. Use one of {string.Join(", ", Only)}, spelt as there", position);
        }

        Notes.IsInferred |= IsInferred;
        return Follow(Document, path, requiredAt);
    }

    private (List<PathPart> Route, string? Source) Follow(FieldShape owner, string path, int? requiredAt)
    {
        List<PathPart> route = [];
        foreach (var written in path.Split('.'))
        {
            var name = requiredAt is { } position ? Required(owner, written, position) : written;
            var field = owner.Child(name);
            var scope = field.KeepsName ? null : owner.Source;
            if (route is [.., var last] && scope is not null && FieldShape.Join(last.Scope, last.Path) == scope)
            {
                route[route.Count - 1] = last with { Path = $"{last.Path}.{name}" };
            }
            else
            {
                route.Add(new(scope, name));
            }

            Notes.IsInferred |= field.Source is not null && field.Source != FieldShape.Join(scope, name);

            // A position picks an item, which has the shape of its list.
            owner = name.All(char.IsDigit) && owner.Parts.Count > 0 && !owner.Parts.ContainsKey(name)
                ? owner with { Source = field.Source }
                : field;
        }

        return (route, owner.Source);
    }

    /// <summary>The name as the stage that listed the object's fields spelt it.</summary>
    private string Required(FieldShape owner, string name, int position)
    {
        var mayBeAbsent = owner.IsClosed || owner.Dropped.Count > 0;
        if (!mayBeAbsent || owner.Parts.ContainsKey(name) || name.All(char.IsDigit))
        {
            return name;
        }

        var alike = owner.Parts.Keys.Where(part => part.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList();
        if (owner.IsClosed && alike is [var spelt] && (owner.Source is null || owner.Parts[spelt].KeepsName))
        {
            return spelt;
        }

        Notes.Uses.Add(new(owner, name, position));
        return name;
    }
}
