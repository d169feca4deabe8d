namespace MongoRepositories.Grammar.Json;

/// <summary>
/// Marks which keys of a filter, an update or an expression name fields, and what each value is.
/// Whatever it does not recognise keeps the role <see cref="ValueRole.Structure"/>, so a placeholder there is refused.
/// </summary>
internal sealed class RoleMarker
{
    /// <summary>Whether the documents are still entities, or have been made anew by a stage.</summary>
    public bool SeesEntities { get; set; } = true;

    /// <summary>The fields that stages have added, whose names are the author's own.</summary>
    public HashSet<string> Added { get; } = [];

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
                case "$text" or "$comment" or "$sampleRate":
                    Options(member.Value);
                    break;
                case var key when !IsOperator(key):
                    Condition(member.Value, Name(member, scope));
                    break;
            }
        }
    }

    public void Update(JsonNode node)
    {
        foreach (var (change, member) in MembersOf(node).SelectMany(one => MembersOf(one.Value), (one, member) => (one.Key, member)))
        {
            var field = Name(member, "");
            switch (change)
            {
                case "$push" or "$addToSet" when HasOperators(member.Value):
                    MembersOf(member.Value).ForEach(modifier => Modifier(modifier, field));
                    break;
                case "$push" or "$addToSet":
                    Value(member.Value, field, ValueRole.Pushed);
                    break;
                case "$pull" when member.Value is JsonObject && !HasOperators(member.Value):
                    Filter(member.Value, field);
                    break;
                case "$pull":
                    Condition(member.Value, field);
                    break;
                case "$pullAll":
                    Value(member.Value, field, ValueRole.List);
                    break;
                case "$rename":
                    FieldName(member.Value, "");
                    break;
                default:
                    Value(member.Value, change is "$set" or "$setOnInsert" or "$min" or "$max" or "$inc" or "$mul" ? field : null, ValueRole.Plain);
                    break;
            }
        }
    }

    /// <summary>The fields of a find's projection, or of <c>$project</c> and <c>$set</c>.</summary>
    public void Fields(JsonNode node, bool ofFind, string? scope = "")
    {
        foreach (var member in MembersOf(node))
        {
            var field = Name(member, scope);
            switch (MembersOf(member.Value))
            {
                case [{ Key: "$elemMatch" } match] when ofFind:
                    ElementMatch(match.Value, field);
                    break;
                case [{ Key: "$slice" } slice] when ofFind && !slice.Value.Children.OfType<JsonText>().Any():
                    Value(slice.Value, null, ValueRole.Plain);
                    break;
                case [var first, ..] when !IsOperator(first.Key):
                    Fields(member.Value, ofFind, field);
                    break;
                default:
                    Expression(member.Value, field);
                    break;
            }
        }
    }

    public void Keys(JsonNode node, string? scope = "") => MembersOf(node).ForEach(member => Name(member, scope));

    public void Expression(JsonNode node, string? field = null)
    {
        (node.Role, node.Field) = (ValueRole.Expression, field);
        if (node is JsonText { Constant: null, Parts: [string and ['$', ..], ..] })
        {
            node.Role = ValueRole.Structure;
        }

        FieldName(node, "$");
        ItemsOf(node).ForEach(item => Expression(item, field));
        foreach (var member in MembersOf(node))
        {
            switch (member.Key)
            {
                case "$literal":
                    Everything(member.Value, ValueRole.Plain);
                    break;
                case "$function" or "$accumulator":
                    Everything(member.Value, ValueRole.Script);
                    MembersOf(member.Value).FindAll(part => part.Key is "args" or "initArgs" or "accumulateArgs").ForEach(part => Expression(part.Value));
                    break;
                case "$meta" or "$getField" or "$setField" or "$unsetField" when member.Value is not JsonObject:
                case "as" or "field" or "sortBy" when member.Value.SelfAndBelow().Any(part => part is JsonPlaceholder):
                    break;
                case "sortBy":
                    Keys(member.Value);
                    break;
                case "regex":
                    Expression(member.Value);
                    member.Value.Role = ValueRole.Pattern;
                    break;
                default:
                    Expression(member.Value, member.Key is "$eq" or "$ne" or "$gt" or "$gte" or "$lt" or "$lte" or "$in" ? ComparedField(member.Value) : null);
                    break;
            }
        }
    }

    /// <summary>Marks text that names a field, after the prefix.</summary>
    public void FieldName(JsonNode node, string prefix)
    {
        if (node is JsonText { Constant: { } name } text && name.Length > prefix.Length && name.StartsWith(prefix, StringComparison.Ordinal)
            && name[prefix.Length] != '$' && IsEntityField(name.Substring(prefix.Length)))
        {
            text.FieldPrefix = prefix;
        }
    }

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
    public static void Options(JsonNode node) => (node is JsonObject ? node.Children.ToList() : [node]).ForEach(value => Everything(value, ValueRole.Plain));

    // The parts of a DBRef start with a dollar too.
    private static bool IsOperator(string key) => key is ['$', ..] and not ("$ref" or "$id" or "$db") && !ExtendedJson.IsTypeKey(key);

    private static bool HasOperators(JsonNode node) => MembersOf(node) is [var first, ..] && IsOperator(first.Key);

    private bool IsEntityField(string path) => SeesEntities && !Added.Contains(path.Split('.')[0]);

    private string? ComparedField(JsonNode operands) =>
        ItemsOf(operands).OfType<JsonText>().Select(text => text.Constant).FirstOrDefault(name => name is ['$', not '$', ..]) is { } reference
        && IsEntityField(reference.Substring(1))
            ? reference.Substring(1)
            : null;

    private string? Name(JsonMember member, string? scope)
    {
        var path = scope is "" ? member.Key : $"{scope}.{member.Key}";
        member.Scope = scope is not null && member.Key[0] != '$' && IsEntityField(path) ? scope : null;
        return member.Scope is null ? null : path;
    }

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
                default:
                    Value(value, test is "$eq" or "$ne" or "$gt" or "$gte" or "$lt" or "$lte" ? field : null, ValueRole.Plain);
                    break;
            }
        }
    }

    private void ElementMatch(JsonNode node, string? field)
    {
        if (HasOperators(node) && MembersOf(node)[0].Key is not ("$and" or "$or" or "$nor"))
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
        else
        {
            Value(modifier.Value, modifier.Key == "$each" ? field : null, modifier.Key == "$each" ? ValueRole.List : ValueRole.Plain);
        }
    }

    private void Value(JsonNode node, string? field, ValueRole role)
    {
        (node.Role, node.Field) = (role, field);
        ItemsOf(node).ForEach(item => Value(item, field, role is ValueRole.Alternatives or ValueRole.List ? role : ValueRole.Plain));
        MembersOf(node).ForEach(member => Value(member.Value, Name(member, field), ValueRole.Plain));
    }
}

/// <summary>Recognises extended JSON, such as <c>{ $oid: '…' }</c>, which is a value and no operator.</summary>
internal static class ExtendedJson
{
    public static bool IsTypeKey(string key) => key is "$oid" or "$date" or "$numberInt" or "$numberLong" or "$numberDouble" or "$numberDecimal"
        or "$binary" or "$uuid" or "$timestamp" or "$regularExpression" or "$minKey" or "$maxKey";

    public static bool IsValue(JsonNode node) => node is JsonObject { Members: [var first, ..] } && IsTypeKey(first.Key);
}
