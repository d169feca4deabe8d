namespace MongoRepositories.Grammar.Json;

/// <summary>What a value is to the server, which decides how an argument in its place is kept a value.</summary>
internal enum ValueRole
{
    /// <summary>It gives the command its structure or names a field, so no argument may stand here.</summary>
    Structure,

    /// <summary>Taken as it is.</summary>
    Plain,

    /// <summary>The whole condition on a field, where a document would be read as operators.</summary>
    Equality,

    /// <summary>The list of <c>$in</c> or <c>$nin</c>, or an item of it.</summary>
    Alternatives,

    /// <summary>The list of <c>$all</c>, <c>$each</c> or <c>$pullAll</c>.</summary>
    List,

    /// <summary>What <c>$push</c> or <c>$addToSet</c> adds, where a document would be read as modifiers.</summary>
    Pushed,

    /// <summary>An aggregation expression, where text that starts with <c>$</c> would name a field.</summary>
    Expression,

    /// <summary>A count, a distance or the like, where the server would evaluate an expression but may not take <c>$literal</c>.</summary>
    Setting,
    Pattern,
    Script,
}

/// <summary>A value of shell-style JSON. The parser makes it, and <see cref="RoleMarker"/> says what it means.</summary>
internal abstract class JsonNode(int position)
{
    public int Position => position;

    public ValueRole Role { get; set; }

    /// <summary>The path, as written, of the entity's field that this value is stored in or compared with.</summary>
    public string? Field { get; set; }

    /// <summary>Null unless it is a stage, or declares variables.</summary>
    public StageNotes? Notes { get; set; }

    public bool HasInferredNames => SelfAndBelow().Any(node => node.Notes?.IsInferred == true);

    public virtual IEnumerable<JsonNode> Children => [];

    public IEnumerable<JsonNode> SelfAndBelow() => Children.SelectMany(child => child.SelfAndBelow()).Prepend(this);
}

internal sealed class JsonMember(string key, int position, JsonNode value)
{
    public string Key => key;

    public int Position => position;

    public JsonNode Value => value;

    /// <summary>If the key names a field of the entity, the path that it is relative to: empty for the entity itself.</summary>
    public string? Scope { get; set; }

    /// <summary>The key in parts, in place of a scope, if it leads through a field that a stage has filled.</summary>
    public IReadOnlyList<PathPart>? Route { get; set; }

    /// <summary>Whether a stage computes this field, so that a name which is no property is the author's own from here on.</summary>
    public bool MayBeNew { get; set; }
}

internal sealed class JsonObject(int position, IReadOnlyList<JsonMember> members) : JsonNode(position)
{
    public IReadOnlyList<JsonMember> Members => members;

    public override IEnumerable<JsonNode> Children => members.Select(member => member.Value);
}

internal sealed class JsonArray(int position, IReadOnlyList<JsonNode> items) : JsonNode(position)
{
    public override IEnumerable<JsonNode> Children => items;
}

/// <summary>A number, a word such as <c>null</c>, or a call such as <c>ISODate('…')</c> with its one argument.</summary>
internal sealed class JsonScalar(int position, string source) : JsonNode(position)
{
    public string Source => source;
}

/// <summary>Quoted text or a pattern literal: strings, with placeholders between them.</summary>
internal sealed class JsonText(int position, IReadOnlyList<object> parts, string? patternFlags) : JsonNode(position)
{
    public IReadOnlyList<object> Parts => parts;

    /// <summary>Null for quoted text.</summary>
    public string? PatternFlags => patternFlags;

    /// <summary>The text, if it is quoted and has no placeholder.</summary>
    public string? Constant => patternFlags is null && parts.All(part => part is string) ? string.Concat(parts) : null;

    /// <summary>If the text names a field, what stands before that name: <c>$</c>, <c>$$item.</c>, or nothing.</summary>
    public string? FieldPrefix { get; set; }

    /// <summary>That name in parts, each with the path that it is relative to.</summary>
    public IReadOnlyList<PathPart> Route { get; set; } = [];

    public override IEnumerable<JsonNode> Children => parts.OfType<JsonNode>();
}

/// <summary><c>?0</c>, <c>?name</c> or <c>?#registered</c>, and the members after it.</summary>
internal sealed class JsonPlaceholder(int position, string source, int? parameter, string name, IReadOnlyList<string> members)
    : JsonNode(position)
{
    public string Source => source;

    /// <summary>Null for a registered value.</summary>
    public int? Parameter => parameter;

    public string Name => name;

    public IReadOnlyList<string> Members => members;
}

/// <summary>A mistake in declared JSON. The message is a clause with its cure.</summary>
internal sealed class JsonException(string message, int position) : Exception(message)
{
    public int Position => position;
}
