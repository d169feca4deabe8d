using static MongoRepositories.Grammar.Json.RoleMarker;

namespace MongoRepositories.Grammar.Json;

/// <summary>Marks an aggregation expression: which texts name fields, and which field an argument is compared with or stored in.</summary>
internal sealed class ExpressionMarker(FieldNames names)
{
    /// <param name="node">The expression.</param>
    /// <param name="field">The entity's field that its value is for.</param>
    /// <param name="owner">The operator whose operand it is.</param>
    public void Mark(JsonNode node, string? field = null, string? owner = null)
    {
        var spellsField = node is JsonText { Constant: null, Parts: [string and ['$', ..], ..] };
        (node.Role, node.Field) = (spellsField ? ValueRole.Structure : ValueRole.Expression, field);
        names.Text(node, "$");
        ItemsOf(node).ForEach(item => Mark(item, field));
        foreach (var member in MembersOf(node))
        {
            var value = member.Value;
            switch (member.Key)
            {
                case "$literal":
                    Everything(value, ValueRole.Plain);
                    break;
                case "$function" or "$accumulator":
                    Everything(value, ValueRole.Script);
                    MembersOf(value).FindAll(part => part.Key is "args" or "initArgs" or "accumulateArgs")
                        .ForEach(part => Mark(part.Value));
                    break;
                case "$meta" or "$getField" or "$setField" or "$unsetField" when value is not JsonObject:
                case "as" or "field" when owner is not null && value.SelfAndBelow().Any(part => part is JsonPlaceholder):
                    break;
                case "sortBy" when owner is not null:
                    var scope = owner == "$sortArray" ? FieldNames.Inside(ItemsShape(node).Source) : "";
                    MembersOf(value).ForEach(key => names.Key(key, scope));
                    break;
                case "regex" when owner is not null:
                    Mark(value);
                    value.Role = ValueRole.Pattern;
                    break;
                case "cond" or "in" when owner is "$filter" or "$map" or "$reduce" or "$let":
                    MarkBody(node, value);
                    break;
                case "$eq" or "$ne" or "$gt" or "$gte" or "$lt" or "$lte" or "$in":
                    Mark(value, ItemsOf(value).Select(operand => names.Text(operand, "$")).FirstOrDefault(path => path is { Length: > 0 }));
                    break;
                default:
                    var isResult = member.Key is "$cond" or "$ifNull" or "$switch" or "branches" or "then" or "else" or "default"
                        or "$concatArrays" or "$setUnion" or "$setDifference";
                    Mark(value, isResult ? field : null, member.Key[0] == '$' ? member.Key : null);
                    break;
            }
        }
    }

    // Filtering and sorting leave the items what they were.
    private string? ItemsPath(JsonNode operands) => Option(operands, "input") switch
    {
        JsonObject { Members: [{ Key: "$filter" or "$sortArray" } inner] } => ItemsPath(inner.Value),
        JsonObject { Members: [{ Key: "$ifNull" } inner] } => names.Text(ItemsOf(inner.Value).FirstOrDefault(), "$"),
        var input => names.Text(input, "$"),
    };

    private FieldShape ItemsShape(JsonNode operands)
    {
        var items = new ExpressionShapes(names).Of(Option(operands, "input"));
        NoteIfInferred(operands, [items]);
        return items;
    }

    private void MarkBody(JsonNode operands, JsonNode body)
    {
        var variables = new ExpressionShapes(names).VariablesOf(operands);
        NoteIfInferred(operands, variables.Select(variable => variable.Shape));
        names.With(variables, () =>
        {
            Mark(body);
            return body;
        });
    }

    private void NoteIfInferred(JsonNode operands, IEnumerable<FieldShape> values)
    {
        if (ItemsPath(operands) is null && values.Any(value => value.IsKnown))
        {
            names.Notes.IsInferred = true;
            operands.Notes = names.Notes;
        }
    }
}
