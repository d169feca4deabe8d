namespace MongoRepositories.Grammar.Json;

/// <summary>What the attributes of a method say.</summary>
internal sealed record Declaration
{
    public string? Filter { get; init; }

    public string? Fields { get; init; }

    public string? Sort { get; init; }

    public string? Update { get; init; }

    public IReadOnlyList<string> ArrayFilters { get; init; } = [];

    public IReadOnlyList<string>? Stages { get; init; }

    /// <summary>Those of Count, Exists and Delete that are set.</summary>
    public IReadOnlyList<QueryAction> Flags { get; init; } = [];
}

internal enum DeclaredPart { Filter, Fields, Sort, Update, ArrayFilter, Stage }

/// <summary>One string of an attribute. <paramref name="Index"/> counts the stages or the array filters.</summary>
internal sealed record JsonSource(DeclaredPart Part, string Text, int Index = 0)
{
    /// <summary>The sentence for a mistake at a position, which counts from 1 for the reader.</summary>
    public string Describe(string mistake, int position)
    {
        var where = Part switch
        {
            DeclaredPart.Filter => "the filter",
            DeclaredPart.Update => "the update",
            DeclaredPart.ArrayFilter => $"array filter {Index + 1}",
            DeclaredPart.Stage => $"stage {Index + 1}",
            _ => Part.ToString(),
        };
        var excerpt = position < Text.Length ? Text.Substring(position, Math.Min(16, Text.Length - position)) : null;
        var near = excerpt is null ? "" : $" (\"{excerpt.Replace('\n', ' ').Replace('\r', ' ')}\")";
        return $"In {where}, at position {position + 1}{near}, {mistake}.";
    }
}

internal sealed record DeclaredJson(JsonSource Source, JsonNode Root);

/// <summary>A mistake in an attribute. Without a source, it is in how the attributes are combined.</summary>
internal sealed record DeclaredProblem(string Message, JsonSource? Source = null, int Position = 0);

/// <summary>Parses and checks the JSON of a method's attributes. The analyzer and registration both go by it.</summary>
internal sealed class DeclaredMethod
{
    private readonly Declaration _declaration;
    private readonly IReadOnlyList<string> _parameters;
    private readonly List<DeclaredJson> _all = [];

    public DeclaredMethod(Declaration declaration, IReadOnlyList<string> parameters)
    {
        (_declaration, _parameters) = (declaration, parameters);
        var filter = declaration.Filter?.Trim() is "" ? "{}" : declaration.Filter;
        Filter = Read(DeclaredPart.Filter, filter, root => new RoleMarker().Filter(root));
        Fields = Read(DeclaredPart.Fields, declaration.Fields, root => new RoleMarker().Fields(root, ofFind: true));
        Sort = Read(DeclaredPart.Sort, declaration.Sort, MarkSort);
        Update = Read(DeclaredPart.Update, declaration.Update, MarkUpdate);
        ArrayFilters = Update is null ? [] : ReadArrayFilters(Update);
        Stages = declaration.Stages?.Select((stage, index) => Read(DeclaredPart.Stage, stage ?? "", Pipeline.Stage, index))
            .OfType<DeclaredJson>().ToList();
        Problems.AddRange(new[] { Conflict() }.OfType<string>().Select(message => new DeclaredProblem(message)));
    }

    public DeclaredJson? Filter { get; }

    public DeclaredJson? Fields { get; }

    public DeclaredJson? Sort { get; }

    public DeclaredJson? Update { get; }

    /// <summary>Their fields have whole paths, such as <c>Slots.$[one].Sku</c> for <c>one.Sku</c>.</summary>
    public IReadOnlyList<DeclaredJson> ArrayFilters { get; }

    public IReadOnlyList<DeclaredJson>? Stages { get; }

    /// <summary>What the stages make of the documents.</summary>
    public StageMarker Pipeline { get; } = new(new RoleMarker());

    /// <summary>If there are any, the method cannot be analysed further.</summary>
    public List<DeclaredProblem> Problems { get; } = [];

    /// <summary>The method with what the attributes add to it.</summary>
    public MethodView Describe(MethodView method) => method with
    {
        DeclaredAction = Stages is not null ? QueryAction.Aggregate
            : Filter is null ? null
            : _declaration.Flags is [var flag] ? flag
            : Signatures.WatchRules.WatchedBy(method.ReturnType) is null ? QueryAction.Find : QueryAction.Watch,
        HasUpdate = Update is not null,
        UpdateText = Update?.Source.Text,
        HasDeclaredSort = Sort is not null,
        PlaceholderParameters =
        [
            .. _all.SelectMany(json => json.Root.SelfAndBelow()).OfType<JsonPlaceholder>()
                .Where(one => one.Parameter is not null).Select(one => one.Parameter!.Value),
        ],
    };

    /// <summary>What the attributes ask for that the analysed method cannot honour.</summary>
    public string? ProblemWith(QueryMethod method) =>
        _declaration.Flags is [var flag] && flag != method.Action
            ? $"{flag} = true disagrees with the name. Give [Query] a filter, or remove the flag."
        : Fields is not null && method is not ({ Action: QueryAction.Find } or { UpdatesOne: true, Result.Item: not null })
            ? "Fields applies only to a find, or to an update that returns its document. Remove it."
        : Sort is not null && method is { Result.Item: null, UpdatesOne: false }
            ? "Sort applies only to a method that returns rows, or to an update with First in its name. Remove it."
        : method.Action == QueryAction.Watch && (Sort is not null || Uses("$near", "$nearSphere", "$text", "$where"))
            ? "A change stream allows no Sort, $near, $text or $where. Remove it, and test the entities that you get."
        : method.Action == QueryAction.Aggregate && method.Special.Text is not null
            ? "An aggregation takes no TextCriteria. Use $text in its first $match."
        : method is { Action: QueryAction.Aggregate, Result.Kind: ResultKind.Nothing }
            && (method.Special.Sort ?? method.Special.Limit) is not null
            ? "An aggregation that returns nothing has no rows to sort or limit. Remove the parameter, or add a stage."
        : (method.Special.Page ?? method.Special.Scroll) is not null && Uses("$near", "$nearSphere")
            ? "$near cannot be paged or scrolled, as the sort that this needs would replace its order. "
                + "Use the Near keyword, or $geoWithin."
        : WritesOutput && method.Result.Kind != ResultKind.Nothing
            ? "A pipeline that ends in $out or $merge gives no rows. Return void or Task."
        : null;

    public bool WritesOutput => Stages is [.., { Root: JsonObject { Members: [{ Key: "$out" or "$merge" }] } }];

    private bool Uses(params string[] operators) => Filter is not null && Filter.Root.SelfAndBelow().OfType<JsonObject>()
        .Any(condition => condition.Members.Any(test => operators.Contains(test.Key)));

    private string? Conflict() =>
        _declaration.Flags.Count > 1 ? "[Query] can have only one of Count, Exists and Delete. Keep one."
        : _declaration.Stages is not null
            && (_declaration with { Stages = null }) is not { Filter: null, Fields: null, Sort: null, Update: null, Flags.Count: 0 }
            ? "[Aggregation] cannot be combined with [Query] or [Update]. Say it all in its stages."
        : _declaration.Stages is [] ? "[Aggregation] has no stage. Add one."
        : null;

    private static void MarkSort(JsonNode root)
    {
        new RoleMarker().Keys(root);
        var wrong = root.Children.FirstOrDefault(
            direction => direction is not (JsonScalar { Source: "1" or "-1" } or JsonObject { Members: [{ Key: "$meta" }] }));
        if (wrong is not null)
        {
            throw new JsonException("a direction must be 1 or -1. For one that the caller chooses, add a Sort parameter", wrong.Position);
        }
    }

    private static void MarkUpdate(JsonNode root)
    {
        var wrong = RoleMarker.MembersOf(root).Find(change => change is not { Key: ['$', ..], Value: JsonObject });
        if (wrong is not null || !root.Children.Any())
        {
            throw new JsonException(
                "an update needs operators with their fields, such as { $set: { Age: ?0 } }, or an array of stages", wrong?.Position ?? 0);
        }

        new RoleMarker().Update(root);
        RoleMarker.ItemsOf(root).ForEach(new StageMarker(new RoleMarker(), isUpdate: true).Stage);
    }

    private static void CheckPlaceholders(JsonNode node)
    {
        var placeholder = node as JsonPlaceholder ?? (node as JsonText)?.Children.OfType<JsonPlaceholder>().FirstOrDefault();
        var inExtended = ExtendedJson.IsValue(node) ? node.SelfAndBelow().OfType<JsonPlaceholder>().FirstOrDefault() : null;
        var mistake = inExtended is not null
                ? $"{inExtended.Source} stands inside extended JSON. Write the placeholder alone: it keeps its type"
            : placeholder is null ? null
            : node.Role == ValueRole.Script
                ? $"{placeholder.Source} stands in JavaScript, where it could run as code. Use $expr, or pass it in args"
            : node.Role == ValueRole.Structure
                ? $"{placeholder.Source} would be a name or a part of the query, and a placeholder is only ever a value. "
                    + "Write it out, or use the template"
            : null;
        if (mistake is not null)
        {
            throw new JsonException(mistake, (inExtended ?? placeholder)!.Position);
        }

        foreach (var child in node is JsonText ? [] : node.Children)
        {
            CheckPlaceholders(child);
        }
    }

    private List<DeclaredJson> ReadArrayFilters(DeclaredJson update)
    {
        var reader = new ArrayFilterReader(update.Root);
        var filters = _declaration.ArrayFilters
            .Select((text, index) =>
                Read(DeclaredPart.ArrayFilter, text ?? "", root => new RoleMarker().Filter(root), index, reader.WithWholePaths))
            .OfType<DeclaredJson>().ToList();
        if (filters.Count == _declaration.ArrayFilters.Count && reader.Unfiltered() is { } mistake)
        {
            Problems.Add(new(update.Source.Describe(mistake.Message, mistake.Position), update.Source, mistake.Position));
        }

        return filters;
    }

    private DeclaredJson? Read(
        DeclaredPart part, string? text, Action<JsonNode> mark, int index = 0, Func<JsonNode, JsonNode>? expand = null)
    {
        if (text is null)
        {
            return null;
        }

        var source = new JsonSource(part, text, index);
        try
        {
            var root = new JsonParser(text, _parameters).Parse();
            var mayBeArray = part is DeclaredPart.Update or DeclaredPart.Stage;
            if (root is JsonObject ? ExtendedJson.IsValue(root) : !(root is JsonArray && mayBeArray))
            {
                throw new JsonException(
                    "a document in braces is expected. A placeholder can be a value in it, but never all of it", root.Position);
            }

            root = expand?.Invoke(root) ?? root;
            mark(root);
            CheckPlaceholders(root);
            _all.Add(new(source, root));
            return _all[_all.Count - 1];
        }
        catch (JsonException mistake)
        {
            Problems.Add(new(source.Describe(mistake.Message, mistake.Position), source, mistake.Position));
            return null;
        }
    }
}
