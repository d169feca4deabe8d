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

    private FieldNames Names => marker.Names;

    public void Stage(JsonNode node)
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
                OutputNames.ExceptWith(value.SelfAndBelow().OfType<JsonText>().Select(field => field.Constant ?? ""));
                break;
            case "$unwind":
                Names.Text(Option(value, "path") ?? value, "$");
                Add(Option(value, "includeArrayIndex"));
                break;
            case "$group":
                MembersOf(value).ForEach(field => marker.Expression(field.Value));
                Reshape(KeysOf(value), isGrouped: true);
                break;
            case "$sortByCount":
                marker.Expression(value);
                Reshape(["_id", "count"], isGrouped: true);
                break;
            case "$redact":
                marker.Expression(value);
                break;
            case "$replaceWith" or "$replaceRoot":
                ReplaceRoot(name == "$replaceWith" ? value : Option(value, "newRoot"));
                break;
            case "$count":
                Reshape([(value as JsonText)?.Constant ?? ""], isGrouped: false);
                break;
            case "$facet":
                MembersOf(value).ForEach(facet => Nested(facet.Value, Names.Copy()));
                Reshape(KeysOf(value), isGrouped: false);
                break;
            case "$search" or "$searchMeta" or "$vectorSearch":
                Search(value);
                break;
            default:
                MembersOf(value).ForEach(option => StageOption(name, option));
                Finish(name, value);
                break;
        }
    }

    private static IEnumerable<string> KeysOf(JsonNode? node) => node is null ? [] : MembersOf(node).Select(member => member.Key);

    private static bool IsExclusion(JsonNode value) => value is JsonScalar { Source: "0" or "false" };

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

    private static void Nested(JsonNode pipeline, FieldNames names) => ItemsOf(pipeline).ForEach(new StageMarker(new(names)).Stage);

    private void Project(JsonNode value, bool keepsOthers)
    {
        marker.Fields(value, ofFind: false);
        var given = MembersOf(value).FindAll(field => keepsOthers || !IsExclusion(field.Value));
        given.ForEach(field => field.MayBeNew = !isUpdate && (keepsOthers || field.Value is not JsonScalar));
        if (!keepsOthers)
        {
            OutputNames.RemoveWhere(name => given.Count > 0 || KeysOf(value).Contains(name));
            IsGrouped = false;
        }

        OutputNames.UnionWith(given.Select(field => field.Key));
        Names.Only?.UnionWith(given.Select(field => field.Key.Split('.')[0]));
    }

    // A part of the entity keeps its properties when it becomes the document.
    private void ReplaceRoot(JsonNode? root)
    {
        if (root is null)
        {
            return;
        }

        marker.Expression(root);
        var path = Names.Text(root, "$");
        var merged = Option(root, "$mergeObjects") is { } parts ? ItemsOf(parts) : [];
        if (path is "" || merged.Exists(part => Names.Text(part, "$") is ""))
        {
            merged.ForEach(part => MembersOf(part).ForEach(field => Define(field, "")));
            return;
        }

        var keys = KeysOf(root).Where(key => key[0] != '$').ToList();
        if (isUpdate)
        {
            MembersOf(root).ForEach(field => Names.Key(field, ""));
            return;
        }

        Reshape(keys, isGrouped: false);
        Names.Replace(path, keys.Count == 0 ? null : keys.Append("_id"));
    }

    private void Define(JsonMember field, string scope)
    {
        Names.Key(field, scope, mayBeNew: true);
        field.MayBeNew = !isUpdate;
        OutputNames.UnionWith(field.Key[0] == '$' ? [] : [field.Key]);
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
            Reshape((output is null ? ["count"] : KeysOf(output)).Prepend("_id"), isGrouped: false);
            return;
        }

        Names.Only = stage is "$lookup" or "$graphLookup" or "$sample" ? Names.Only : null;
        Add(Option(options, "as") ?? Option(options, "distanceField"));
        (output is null ? [] : MembersOf(output)).ForEach(field => Define(field, ""));
    }

    // What is joined in holds another collection's documents, so the entity's names do not apply below it.
    private void Add(JsonNode? field)
    {
        if (field is JsonText { Constant: { } name })
        {
            Names.Added.Add(name);
            Names.Only?.Add(name.Split('.')[0]);
            OutputNames.Add(name);
        }
    }

    private void Reshape(IEnumerable<string> names, bool isGrouped)
    {
        OutputNames.Clear();
        OutputNames.UnionWith(names);
        Names.Replace(root: null, OutputNames.Concat(["_id"]));
        IsGrouped = isGrouped;
    }
}
