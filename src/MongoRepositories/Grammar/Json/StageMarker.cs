using static MongoRepositories.Grammar.Json.RoleMarker;

namespace MongoRepositories.Grammar.Json;

/// <summary>Marks the stages of a pipeline in order, and follows what each does to the names of the fields.</summary>
internal sealed class StageMarker(RoleMarker marker)
{
    /// <summary>The names that stages have given to fields of the output, as written.</summary>
    public HashSet<string> OutputNames { get; } = [];

    /// <summary>Whether the output has those fields and <c>_id</c>, which is a group's key, and no others.</summary>
    public bool IsGrouped { get; private set; }

    public bool SeesEntities => marker.SeesEntities;

    public void Stage(JsonNode node)
    {
        if (MembersOf(node) is not [{ Key: ['$', ..] and var name, Value: var value }])
        {
            throw new JsonException("a stage must be a document with one key, such as { $match: … }. Give each stage a string of its own", node.Position);
        }

        switch (name)
        {
            case "$match":
                marker.Filter(value);
                break;
            case "$sort":
                marker.Keys(value);
                break;
            case "$limit" or "$skip" or "$sample":
                Options(value);
                break;
            case "$project" or "$addFields" or "$set":
                marker.Fields(value, ofFind: false);
                OutputNames.UnionWith(MembersOf(value).Select(member => member.Key));
                IsGrouped &= name != "$project";
                break;
            case "$unset":
                value.SelfAndBelow().ToList().ForEach(field => marker.FieldName(field, ""));
                break;
            case "$unwind":
                marker.FieldName(Option(value, "path") ?? value, "$");
                Add(Option(value, "includeArrayIndex"));
                break;
            case "$group":
                marker.Expression(value);
                value.Role = ValueRole.Structure;
                Reshape(MembersOf(value).Select(member => member.Key), isGrouped: true);
                break;
            case "$sortByCount" or "$replaceWith" or "$redact":
                marker.Expression(value);
                Reshape(name == "$redact" ? null : name == "$sortByCount" ? ["count"] : MembersOf(value).Select(member => member.Key), name == "$sortByCount");
                break;
            case "$count":
                Reshape([(value as JsonText)?.Constant ?? ""], isGrouped: false);
                break;
            case "$facet":
                MembersOf(value).ForEach(facet => Nested(facet.Value, seesTheseDocuments: true));
                Reshape(MembersOf(value).Select(member => member.Key), isGrouped: false);
                break;
            case "$search" or "$searchMeta" or "$vectorSearch":
                Search(value);
                break;
            default:
                MembersOf(value).ForEach(StageOption);
                Add(Option(value, "as") ?? Option(value, "distanceField"));
                Reshape(name is "$replaceRoot" or "$bucket" or "$bucketAuto" ? MembersOf(Option(value, "output") ?? Option(value, "newRoot") ?? node).Select(member => member.Key) : null, false);
                break;
        }
    }

    private static JsonNode? Option(JsonNode stage, string name) => MembersOf(stage).Find(option => option.Key == name)?.Value;

    private static void Search(JsonNode node)
    {
        foreach (var option in node.SelfAndBelow().SelectMany(MembersOf))
        {
            if (option.Key is "query" or "value" or "queryVector" or "limit" or "numCandidates" or "origin"
                or "gt" or "gte" or "lt" or "lte" or "$eq" or "$ne" or "$gt" or "$gte" or "$lt" or "$lte" or "$in" or "$nin")
            {
                Everything(option.Value, ValueRole.Plain);
            }
        }
    }

    private void StageOption(JsonMember option)
    {
        switch (option.Key)
        {
            case "localField" or "key":
                marker.FieldName(option.Value, "");
                break;
            case "let" or "output":
                MembersOf(option.Value).ForEach(variable => marker.Expression(variable.Value));
                break;
            case "newRoot" or "groupBy" or "startWith" or "partitionBy" or "default":
                marker.Expression(option.Value);
                break;
            case "sortBy":
                marker.Keys(option.Value);
                break;
            case "query":
                marker.Filter(option.Value);
                break;
            case "restrictSearchWithMatch":
                marker.Filter(option.Value, scope: null);
                break;
            case "pipeline":
                Nested(option.Value, seesTheseDocuments: false);
                break;
            case "near" or "maxDistance" or "minDistance" or "distanceMultiplier" or "maxDepth" or "boundaries" or "buckets":
                Everything(option.Value, ValueRole.Plain);
                break;
        }
    }

    private void Nested(JsonNode pipeline, bool seesTheseDocuments)
    {
        var inner = new RoleMarker { SeesEntities = seesTheseDocuments && marker.SeesEntities };
        inner.Added.UnionWith(marker.Added);
        ItemsOf(pipeline).ForEach(new StageMarker(inner).Stage);
    }

    // What is joined in holds another collection's documents, so the entity's names do not apply below it.
    private void Add(JsonNode? field)
    {
        if (field is JsonText { Constant: { } name })
        {
            marker.Added.Add(name);
            OutputNames.Add(name);
        }
    }

    private void Reshape(IEnumerable<string>? names, bool isGrouped)
    {
        if (names is not null)
        {
            (marker.SeesEntities, IsGrouped) = (false, isGrouped);
            OutputNames.Clear();
            OutputNames.UnionWith(names.Where(name => name is not ['$', ..]));
        }
    }
}
