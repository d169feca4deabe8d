using static MongoRepositories.Grammar.Json.RoleMarker;

namespace MongoRepositories.Grammar.Json;

/// <summary>Marks the stages of a pipeline in order, and follows what each does to the names of the fields.</summary>
/// <param name="marker">Marks the parts of the stages.</param>
/// <param name="isUpdate">Whether the documents are stored afterwards, so that a new field is more likely a slip.</param>
internal sealed class StageMarker(RoleMarker marker, bool isUpdate = false)
{
    /// <summary>The names that stages have given to fields of the output, as written.</summary>
    public HashSet<string> OutputNames { get; } = [];

    /// <summary>Whether the output has those fields and <c>_id</c>, which is a group's key, and no others.</summary>
    public bool IsGrouped { get; private set; }

    public bool SeesEntities => Names.Root is "";

    /// <summary>What is known of the documents that the stages give.</summary>
    public FieldShape Output => Names.Document;

    private FieldNames Names => marker.Names;

    private ExpressionShapes Shapes => new(Names);

    public void Stage(JsonNode node)
    {
        node.Notes = Names.Notes = new();
        Mark(node);
    }

    private void Mark(JsonNode node)
    {
        if (MembersOf(node) is not [{ Key: ['$', ..] and var name, Value: var value }] || ExtendedJson.IsValue(node))
        {
            throw new JsonException(
                "a stage must be a document with one key, such as { $match: … }. Give each stage a string of its own", node.Position);
        }

        switch (name)
        {
            case "$match":
                marker.Filter(value);
                break;
            case "$sort":
                marker.Keys(value);
                break;
            case "$limit" or "$skip":
                Everything(value, ValueRole.Setting);
                break;
            case "$project" or "$addFields" or "$set":
                Project(value, keepsOthers: name != "$project");
                break;
            case "$unset":
                value.SelfAndBelow().ToList().ForEach(field => Names.Text(field, ""));
                var removed = value.SelfAndBelow().OfType<JsonText>().Select(field => field.Constant ?? "").ToList();
                OutputNames.ExceptWith(removed);
                Names.Document = removed.Aggregate(Output, (shape, field) => shape.Without(field));
                break;
            case "$unwind":
                Names.Text(Option(value, "path") ?? value, "$");
                Add(Option(value, "includeArrayIndex"));
                break;
            case "$group":
                MembersOf(value).ForEach(field => marker.Expression(field.Value));
                Reshape(ShapesOf(value), isGrouped: true);
                break;
            case "$sortByCount":
                marker.Expression(value);
                Reshape([("_id", Shapes.Of(value)), ("count", new())], isGrouped: true);
                break;
            case "$redact":
                marker.Expression(value);
                break;
            case "$replaceWith" or "$replaceRoot":
                ReplaceRoot(name == "$replaceWith" ? value : Option(value, "newRoot"));
                break;
            case "$count":
                Reshape([((value as JsonText)?.Constant ?? "", new())], isGrouped: false);
                break;
            case "$facet":
                Reshape(MembersOf(value).ConvertAll(facet => (facet.Key, Nested(facet.Value, Names.Copy()))), isGrouped: false);
                break;
            case "$search" or "$searchMeta" or "$vectorSearch":
                Search(value);
                SearchedFields(name, value);
                break;
            default:
                MembersOf(value).ForEach(option => StageOption(name, option));
                Finish(name, value);
                break;
        }
    }

    private static IEnumerable<string> KeysOf(JsonNode? node) => node is null ? [] : MembersOf(node).Select(member => member.Key);

    private static bool IsDocument(JsonNode value) => value is JsonText { Constant: "$$ROOT" or "$$CURRENT" };

    // The query of the three operators that are left out is a language of its own, in which an argument would not stay text.
    private static void Search(JsonNode node)
    {
        ItemsOf(node).ForEach(Search);
        foreach (var option in MembersOf(node).Where(option => option.Key is not ("regex" or "wildcard" or "queryString")))
        {
            if (option.Key is "query" or "value" or "queryVector" or "limit" or "numCandidates" or "origin"
                or "gt" or "gte" or "lt" or "lte" or "$eq" or "$ne" or "$gt" or "$gte" or "$lt" or "$lte" or "$in" or "$nin")
            {
                Everything(option.Value, ValueRole.Plain);
            }
            else
            {
                Search(option.Value);
            }
        }
    }

    private static FieldShape Nested(JsonNode pipeline, FieldNames names)
    {
        ItemsOf(pipeline).ForEach(new StageMarker(new(names)).Mark);
        return names.Document;
    }

    private List<(string Name, FieldShape Shape)> ShapesOf(JsonNode fields) =>
        MembersOf(fields).ConvertAll(field => (field.Key, Shapes.Of(field.Value)));

    // The paths are those of a search index, which the mapping does not know.
    private void SearchedFields(string stage, JsonNode options)
    {
        Names.Notes.IsInferred = true;
        var paths = options.SelfAndBelow().Select(part => Option(part, "path")).OfType<JsonNode>();
        paths.SelectMany(path => ItemsOf(path).Append(path)).ToList().ForEach(path => Names.Text(path, ""));
        if (stage == "$vectorSearch" && Option(options, "filter") is { } filter)
        {
            marker.Filter(filter);
        }
    }

    private void Project(JsonNode value, bool keepsOthers)
    {
        marker.Fields(value, ofFind: false);
        var given = MembersOf(value).FindAll(field => keepsOthers || !ProjectedShape.IsExclusion(field.Value));
        given.ForEach(field => field.MayBeNew = !isUpdate && (keepsOthers || field.Value is not JsonScalar));
        if (!keepsOthers)
        {
            OutputNames.RemoveWhere(name => given.Count > 0 || KeysOf(value).Contains(name));
            IsGrouped = false;
        }

        OutputNames.UnionWith(given.Select(field => field.Key));
        Names.Only?.UnionWith(given.Select(field => field.Key.Split('.')[0]));
        Names.Document = new ProjectedShape(Names).After(value, keepsOthers);
    }

    // A part of the entity keeps its properties when it becomes the document.
    private void ReplaceRoot(JsonNode? root)
    {
        if (root is null)
        {
            return;
        }

        marker.Expression(root);
        var merged = Option(root, "$mergeObjects") is { } parts ? ItemsOf(parts) : [];
        if (SeesEntities && merged.Append(root).Any(IsDocument))
        {
            merged.ForEach(part => MembersOf(part).ForEach(Define));

            // What is merged in may bring any field.
            var isListed = merged.TrueForAll(part => IsDocument(part) || Shapes.Of(part).IsClosed);
            Names.Document = isListed ? Output : Output with { IsClosed = false, Dropped = [] };
            return;
        }

        var keys = KeysOf(root).Where(key => key[0] != '$').ToList();
        if (isUpdate)
        {
            MembersOf(root).ForEach(field => Names.Key(field, ""));
            return;
        }

        var shape = Shapes.Of(root);
        Names.IsInferred |= Names.Notes.IsInferred || root is not JsonText;
        Reshape(keys.ConvertAll(key => (key, shape.Child(key))), isGrouped: false);
        (Names.Document, Names.Only) = (shape, keys.Count == 0 ? null : Names.Only);
    }

    private void Define(JsonMember field)
    {
        Names.Key(field, "", mayBeNew: true);
        field.MayBeNew = !isUpdate;
        if (field.Key[0] != '$')
        {
            OutputNames.Add(field.Key);
            Names.Document = Output.With(field.Key, new());
        }
    }

    private void StageOption(string stage, JsonMember option)
    {
        switch (option.Key)
        {
            case "localField" or "key" or "field" or "partitionByFields":
                option.Value.SelfAndBelow().ToList().ForEach(field => Names.Text(field, ""));
                break;
            case "let" or "output":
                MembersOf(option.Value).ForEach(variable => marker.Expression(variable.Value));
                break;
            case "groupBy" or "startWith" or "partitionBy" or "default":
                marker.Expression(option.Value);
                break;
            case "sortBy":
                marker.Keys(option.Value);
                break;
            case "query":
                marker.Filter(option.Value);
                break;
            case "restrictSearchWithMatch":
                new RoleMarker(FieldNames.Foreign()).Filter(option.Value);
                break;
            case "pipeline":
                Nested(option.Value, FieldNames.Foreign());
                break;
            case "near" or "maxDistance" or "minDistance" or "distanceMultiplier" or "maxDepth" or "boundaries" or "buckets":
            case "size" when stage == "$sample":
                Everything(option.Value, ValueRole.Setting);
                break;
        }
    }

    private void Finish(string stage, JsonNode options)
    {
        var output = Option(options, "output");
        if (stage is "$bucket" or "$bucketAuto")
        {
            Reshape([("_id", new()), .. output is null ? [("count", new())] : ShapesOf(output)], isGrouped: false);
            return;
        }

        Names.Only = stage is "$lookup" or "$graphLookup" or "$sample" ? Names.Only : null;
        if (stage is not ("$lookup" or "$graphLookup" or "$sample" or "$setWindowFields"))
        {
            // Another collection's documents, or a stage that is not known here, may have any field.
            Names.Document = Output with { IsClosed = false, Dropped = [] };
        }

        Add(Option(options, "as") ?? Option(options, "distanceField"));
        (output is null ? [] : MembersOf(output)).ForEach(Define);
    }

    // What is joined in holds another collection's documents, so the entity's names do not apply below it.
    private void Add(JsonNode? field)
    {
        if (field is JsonText { Constant: { } name })
        {
            Names.Document = Output.With(name, new() { IsJoined = true, KeepsName = true });
            Names.Only?.Add(name.Split('.')[0]);
            OutputNames.Add(name);
        }
    }

    private void Reshape(List<(string Name, FieldShape Shape)> fields, bool isGrouped)
    {
        OutputNames.Clear();
        OutputNames.UnionWith(fields.Select(field => field.Name));
        (Names.Document, Names.Only) = (FieldShape.Of(fields), [.. OutputNames, "_id"]);
        IsGrouped = isGrouped;
    }
}
