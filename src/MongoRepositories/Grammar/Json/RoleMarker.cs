namespace MongoRepositories.Grammar.Json;

/// <summary>
/// Marks which keys of a filter, an update or an expression name fields, and what each value is.
/// Whatever it does not recognise keeps the role <see cref="ValueRole.Structure"/>, so a placeholder there is refused.
/// </summary>
internal sealed class RoleMarker(FieldNames names)
{
    public RoleMarker()
        : this(new())
    {
    }

    public FieldNames Names => names;

    public void Filter(JsonNode node, string? scope = "")
    {
        foreach (var member in MembersOf(node))
        {
            switch (member.Key)
            {
                case "$and" or "$or" or "$nor":
                    ItemsOf(member.Value).ForEach(item => Filter(item, scope));
                    break;
                case "$expr":
                    Expression(member.Value);
                    break;
                case "$where":
                    Everything(member.Value, ValueRole.Script);
                    break;
                case "$text":
                    Options(member.Value);
                    break;
                case "$comment" or "$sampleRate":
                    Everything(member.Value, ValueRole.Plain);
                    break;
                case var key when !IsOperator(key):
                    Condition(member.Value, names.Key(member, scope));
                    break;
            }
        }
    }

    public void Update(JsonNode node)
    {
        foreach (var (change, member) in MembersOf(node).SelectMany(one => MembersOf(one.Value), (one, member) => (one.Key, member)))
        {
            var field = names.Key(member, "");
            switch (change)
            {
                case "$push" or "$addToSet" when HasOperators(member.Value):
                    MembersOf(member.Value).ForEach(modifier => Modifier(modifier, field));
                    break;
                case "$push" or "$addToSet":
                    Value(member.Value, field, ValueRole.Pushed);
                    break;
                case "$pull" when member.Value is JsonObject && !ExtendedJson.IsValue(member.Value):
                    ElementMatch(member.Value, field);
                    break;
                case "$pull":
                    Condition(member.Value, field);
                    break;
                case "$pullAll":
                    Value(member.Value, field, ValueRole.List);
                    break;
                case "$rename":
                    names.Text(member.Value, "");
                    break;
                case "$set" or "$setOnInsert" or "$min" or "$max" or "$inc":
                    Value(member.Value, field, ValueRole.Plain);
                    break;
                case "$mul" or "$pop":
                    Everything(member.Value, ValueRole.Plain);
                    break;
                case "$bit":
                    Options(member.Value);
                    break;
            }
        }
    }

    /// <summary>The fields of a find's projection, or of <c>$project</c> and <c>$set</c>.</summary>
    public void Fields(JsonNode node, bool ofFind, string? scope = "")
    {
        foreach (var member in MembersOf(node))
        {
            var field = names.Key(member, scope, mayBeNew: member.Value is not JsonScalar { Source: "1" or "true" });
            switch (MembersOf(member.Value))
            {
                case [{ Key: "$elemMatch" } match] when ofFind:
                    ElementMatch(match.Value, field);
                    break;
                case [{ Key: "$slice" } slice] when ofFind && !slice.Value.Children.OfType<JsonText>().Any():
                    Everything(slice.Value, ValueRole.Setting);
                    break;
                case [var first, ..] when !IsOperator(first.Key):
                    Fields(member.Value, ofFind, field);
                    break;
                case [] when ofFind && member.Value is JsonPlaceholder:
                    // It reads as a choice of fields, but would overwrite this one with the argument.
                    break;
                default:
                    Expression(member.Value, field);
                    break;
            }
        }
    }

    public void Keys(JsonNode node, string? scope = "") => MembersOf(node).ForEach(member => names.Key(member, scope));

    public void Expression(JsonNode node, string? field = null) => new ExpressionMarker(names).Mark(node, field);

    public static JsonNode? Option(JsonNode node, string name) => MembersOf(node).Find(option => option.Key == name)?.Value;

    public static List<JsonMember> MembersOf(JsonNode node) => node is JsonObject found ? [.. found.Members] : [];

    public static List<JsonNode> ItemsOf(JsonNode node) => node is JsonArray ? [.. node.Children] : [];

    public static void Everything(JsonNode node, ValueRole role)
    {
        foreach (var part in node.SelfAndBelow())
        {
            part.Role = role;
        }
    }

    /// <summary>The values of an operator's options, but not the document of options itself.</summary>
    private static void Options(JsonNode node) => MembersOf(node).ForEach(option => Everything(option.Value, ValueRole.Plain));

    // The parts of a DBRef start with a dollar too.
    private static bool IsOperator(string key) => key is ['$', ..] and not ("$ref" or "$id" or "$db") && !ExtendedJson.IsTypeKey(key);

    private static bool HasOperators(JsonNode node) => MembersOf(node) is [var first, ..] && IsOperator(first.Key);

    private void Condition(JsonNode node, string? field)
    {
        if (!HasOperators(node))
        {
            Value(node, field, ValueRole.Equality);
            return;
        }

        foreach (var (test, value) in MembersOf(node).Select(member => (member.Key, member.Value)))
        {
            switch (test)
            {
                case "$not" when value is JsonObject:
                    Condition(value, field);
                    break;
                case "$not" or "$regex":
                    value.Role = ValueRole.Pattern;
                    break;
                case "$elemMatch":
                    ElementMatch(value, field);
                    break;
                case "$all" when ItemsOf(value).Exists(HasOperators):
                    ItemsOf(value).ForEach(item => Condition(item, field));
                    break;
                case "$in" or "$nin" or "$all":
                    Value(value, field, test == "$all" ? ValueRole.List : ValueRole.Alternatives);
                    break;
                case "$eq" or "$ne" or "$gt" or "$gte" or "$lt" or "$lte":
                    Value(value, field, ValueRole.Plain);
                    break;
                case "$geoWithin" or "$geoIntersects" or "$near" or "$nearSphere":
                    Options(value);
                    ItemsOf(value).ForEach(coordinate => Everything(coordinate, ValueRole.Plain));
                    break;
                case "$exists" or "$size" or "$type" or "$mod" or "$options" or "$maxDistance" or "$minDistance"
                    or "$bitsAllSet" or "$bitsAllClear" or "$bitsAnySet" or "$bitsAnyClear":
                    Everything(value, ValueRole.Plain);
                    break;
            }
        }
    }

    private void ElementMatch(JsonNode node, string? field)
    {
        if (HasOperators(node) && MembersOf(node)[0].Key is not ("$and" or "$or" or "$nor" or "$where" or "$expr"))
        {
            Condition(node, field);
        }
        else
        {
            Filter(node, field);
        }
    }

    private void Modifier(JsonMember modifier, string? field)
    {
        if (modifier.Key == "$sort")
        {
            Keys(modifier.Value, field);
        }
        else if (modifier.Key == "$each")
        {
            Value(modifier.Value, field, ValueRole.List);
        }
        else
        {
            Everything(modifier.Value, ValueRole.Plain);
        }
    }

    private void Value(JsonNode node, string? field, ValueRole role)
    {
        (node.Role, node.Field) = (role, field);
        ItemsOf(node).ForEach(item => Value(item, field, role is ValueRole.Alternatives or ValueRole.List ? role : ValueRole.Plain));
        MembersOf(node).ForEach(member => Value(member.Value, names.Key(member, field), ValueRole.Plain));
    }
}

/// <summary>Recognises extended JSON, such as <c>{ $oid: '…' }</c>, which is a value and no operator.</summary>
internal static class ExtendedJson
{
    public static bool IsTypeKey(string key) => key is "$oid" or "$date" or "$numberInt" or "$numberLong" or "$numberDouble"
        or "$numberDecimal" or "$binary" or "$uuid" or "$timestamp" or "$regularExpression" or "$minKey" or "$maxKey";

    public static bool IsValue(JsonNode node) => node is JsonObject { Members: [var first, ..] } && IsTypeKey(first.Key);
}
